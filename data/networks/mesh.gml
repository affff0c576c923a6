graph [
  node [
    id 0
    label "roof-1"
    willingness 7
  ]
  node [
    id 1
    label "roof-2"
  ]
  node [
    id 2
    label "roof-3"
  ]
  node [
    id 3
    label "roof-4"
  ]
  node [
    id 4
    label "roof-5"
  ]
  node [
    id 5
    label "roof-6"
  ]
  node [
    id 6
    label "roof-7"
  ]
  node [
    id 7
    label "roof-8"
  ]
  node [
    id 8
    label "roof-9"
  ]
  node [
    id 9
    label "roof-10"
  ]
  node [
    id 10
    label "roof-11"
  ]
  node [
    id 11
    label "roof-12"
  ]
  node [
    id 12
    label "roof-13"
  ]
  node [
    id 13
    label "roof-14"
  ]
  node [
    id 14
    label "roof-15"
  ]
  node [
    id 15
    label "roof-16"
  ]
  node [
    id 16
    label "roof-17"
  ]
  node [
    id 17
    label "roof-18"
  ]
  node [
    id 18
    label "roof-19"
  ]
  node [
    id 19
    label "roof-20"
  ]
  node [
    id 20
    label "roof-21"
  ]
  node [
    id 21
    label "roof-22"
  ]
  node [
    id 22
    label "roof-23"
  ]
  node [
    id 23
    label "roof-24"
    willingness 0
  ]
  edge [
    source 0
    target 1
  ]
  edge [
    source 0
    target 2
  ]
  edge [
    source 0
    target 4
  ]
  edge [
    source 0
    target 6
  ]
  edge [
    source 0
    target 7
  ]
  edge [
    source 0
    target 10
  ]
  edge [
    source 0
    target 11
  ]
  edge [
    source 0
    target 12
  ]
  edge [
    source 0
    target 16
  ]
  edge [
    source 0
    target 18
  ]
  edge [
    source 0
    target 20
  ]
  edge [
    source 0
    target 22
  ]
  edge [
    source 1
    target 2
  ]
  edge [
    source 1
    target 4
  ]
  edge [
    source 1
    target 6
  ]
  edge [
    source 1
    target 7
  ]
  edge [
    source 1
    target 8
  ]
  edge [
    source 1
    target 9
  ]
  edge [
    source 1
    target 10
  ]
  edge [
    source 1
    target 11
  ]
  edge [
    source 1
    target 12
  ]
  edge [
    source 1
    target 16
  ]
  edge [
    source 1
    target 18
  ]
  edge [
    source 1
    target 20
  ]
  edge [
    source 2
    target 4
  ]
  edge [
    source 2
    target 9
  ]
  edge [
    source 2
    target 12
  ]
  edge [
    source 2
    target 16
  ]
  edge [
    source 2
    target 18
  ]
  edge [
    source 3
    target 9
  ]
  edge [
    source 3
    target 14
  ]
  edge [
    source 3
    target 15
  ]
  edge [
    source 3
    target 19
  ]
  edge [
    source 4
    target 6
  ]
  edge [
    source 4
    target 7
  ]
  edge [
    source 4
    target 10
  ]
  edge [
    source 4
    target 11
  ]
  edge [
    source 4
    target 12
  ]
  edge [
    source 4
    target 16
  ]
  edge [
    source 4
    target 18
  ]
  edge [
    source 4
    target 20
  ]
  edge [
    source 5
    target 7
  ]
  edge [
    source 5
    target 16
  ]
  edge [
    source 5
    target 20
  ]
  edge [
    source 5
    target 22
  ]
  edge [
    source 5
    target 23
  ]
  edge [
    source 6
    target 7
  ]
  edge [
    source 6
    target 8
  ]
  edge [
    source 6
    target 10
  ]
  edge [
    source 6
    target 11
  ]
  edge [
    source 6
    target 12
  ]
  edge [
    source 6
    target 13
  ]
  edge [
    source 6
    target 18
  ]
  edge [
    source 6
    target 20
  ]
  edge [
    source 7
    target 10
  ]
  edge [
    source 7
    target 11
  ]
  edge [
    source 7
    target 12
  ]
  edge [
    source 7
    target 16
  ]
  edge [
    source 7
    target 20
  ]
  edge [
    source 7
    target 22
  ]
  edge [
    source 8
    target 10
  ]
  edge [
    source 8
    target 11
  ]
  edge [
    source 8
    target 12
  ]
  edge [
    source 8
    target 13
  ]
  edge [
    source 9
    target 11
  ]
  edge [
    source 9
    target 14
  ]
  edge [
    source 9
    target 15
  ]
  edge [
    source 9
    target 18
  ]
  edge [
    source 9
    target 19
  ]
  edge [
    source 9
    target 21
  ]
  edge [
    source 10
    target 11
  ]
  edge [
    source 10
    target 12
  ]
  edge [
    source 10
    target 13
  ]
  edge [
    source 10
    target 18
  ]
  edge [
    source 10
    target 20
  ]
  edge [
    source 11
    target 12
  ]
  edge [
    source 11
    target 13
  ]
  edge [
    source 11
    target 18
  ]
  edge [
    source 11
    target 20
  ]
  edge [
    source 12
    target 16
  ]
  edge [
    source 12
    target 18
  ]
  edge [
    source 12
    target 20
  ]
  edge [
    source 14
    target 15
  ]
  edge [
    source 14
    target 19
  ]
  edge [
    source 14
    target 21
  ]
  edge [
    source 15
    target 19
  ]
  edge [
    source 15
    target 21
  ]
  edge [
    source 16
    target 18
  ]
  edge [
    source 16
    target 20
  ]
  edge [
    source 16
    target 22
  ]
  edge [
    source 16
    target 23
  ]
  edge [
    source 19
    target 21
  ]
  edge [
    source 20
    target 22
  ]
  edge [
    source 20
    target 23
  ]
  edge [
    source 22
    target 23
  ]
]
