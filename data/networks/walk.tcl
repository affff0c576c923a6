$node_(0) set X_ 438.49
$node_(0) set Y_ 113.85
$node_(0) set Z_ 0.00
$node_(1) set X_ 339.35
$node_(1) set Y_ 302.99
$node_(1) set Z_ 0.00
$node_(2) set X_ 20.54
$node_(2) set Y_ 305.34
$node_(2) set Z_ 0.00
$node_(3) set X_ 667.82
$node_(3) set Y_ 200.01
$node_(3) set Z_ 0.00
$node_(4) set X_ 351.42
$node_(4) set Y_ 231.41
$node_(4) set Z_ 0.00
$node_(5) set X_ 629.28
$node_(5) set Y_ 128.73
$node_(5) set Z_ 0.00
$node_(6) set X_ 659.87
$node_(6) set Y_ 398.59
$node_(6) set Z_ 0.00
$node_(7) set X_ 229.12
$node_(7) set Y_ 293.65
$node_(7) set Z_ 0.00
$node_(8) set X_ 254.66
$node_(8) set Y_ 47.13
$node_(8) set Z_ 0.00
$node_(9) set X_ 50.00
$node_(9) set Y_ 218.38
$node_(9) set Z_ 0.00
$node_(10) set X_ 661.05
$node_(10) set Y_ 58.92
$node_(10) set Z_ 0.00
$node_(11) set X_ 115.95
$node_(11) set Y_ 256.50
$node_(11) set Z_ 0.00
$node_(12) set X_ 644.33
$node_(12) set Y_ 264.88
$node_(12) set Z_ 0.00
$node_(13) set X_ 14.37
$node_(13) set Y_ 420.81
$node_(13) set Z_ 0.00
$node_(14) set X_ 100.36
$node_(14) set Y_ 225.82
$node_(14) set Z_ 0.00
$node_(15) set X_ 383.45
$node_(15) set Y_ 98.14
$node_(15) set Z_ 0.00
$node_(16) set X_ 242.34
$node_(16) set Y_ 160.37
$node_(16) set Z_ 0.00
$node_(17) set X_ 561.79
$node_(17) set Y_ 494.64
$node_(17) set Z_ 0.00
$node_(18) set X_ 397.00
$node_(18) set Y_ 324.24
$node_(18) set Z_ 0.00
$node_(19) set X_ 574.75
$node_(19) set Y_ 182.35
$node_(19) set Z_ 0.00
$ns_ at 0.0 "$node_(0) setdest 672.66 70.69 4.17"
$ns_ at 0.0 "$node_(1) setdest 92.74 173.00 9.65"
$ns_ at 0.0 "$node_(2) setdest 509.34 380.52 8.60"
$ns_ at 0.0 "$node_(3) setdest 508.07 154.03 9.82"
$ns_ at 0.0 "$node_(4) setdest 522.12 173.74 9.63"
$ns_ at 0.0 "$node_(5) setdest 97.72 41.19 4.86"
$ns_ at 0.0 "$node_(6) setdest 478.91 127.76 5.51"
$ns_ at 0.0 "$node_(7) setdest 251.00 461.28 4.28"
$ns_ at 0.0 "$node_(8) setdest 281.16 464.10 6.84"
$ns_ at 0.0 "$node_(9) setdest 606.26 276.57 3.82"
$ns_ at 0.0 "$node_(10) setdest 324.45 303.14 5.50"
$ns_ at 0.0 "$node_(11) setdest 191.60 333.21 3.38"
$ns_ at 0.0 "$node_(12) setdest 310.75 136.00 7.97"
$ns_ at 0.0 "$node_(13) setdest 275.13 153.20 5.81"
$ns_ at 0.0 "$node_(14) setdest 102.83 305.57 4.55"
$ns_ at 0.0 "$node_(15) setdest 509.88 185.67 9.55"
$ns_ at 0.0 "$node_(16) setdest 355.47 498.26 8.48"
$ns_ at 0.0 "$node_(17) setdest 14.72 320.72 6.07"
$ns_ at 0.0 "$node_(18) setdest 688.54 439.59 5.55"
$ns_ at 0.0 "$node_(19) setdest 537.45 118.74 3.92"
$ns_ at 30.0 "$node_(0) setdest 524.38 180.70 6.36"
$ns_ at 30.0 "$node_(1) setdest 505.09 145.86 7.93"
$ns_ at 30.0 "$node_(2) setdest 158.17 16.87 3.27"
$ns_ at 30.0 "$node_(3) setdest 550.94 319.74 4.80"
$ns_ at 30.0 "$node_(4) setdest 147.40 395.55 9.60"
$ns_ at 30.0 "$node_(5) setdest 7.03 161.09 9.36"
$ns_ at 30.0 "$node_(6) setdest 182.90 191.51 3.13"
$ns_ at 30.0 "$node_(7) setdest 335.87 21.46 1.11"
$ns_ at 30.0 "$node_(8) setdest 366.17 480.39 1.74"
$ns_ at 30.0 "$node_(9) setdest 500.19 323.45 4.00"
$ns_ at 30.0 "$node_(10) setdest 379.43 326.76 1.62"
$ns_ at 30.0 "$node_(11) setdest 264.39 453.91 3.23"
$ns_ at 30.0 "$node_(12) setdest 312.20 413.64 3.50"
$ns_ at 30.0 "$node_(13) setdest 356.01 471.58 9.23"
$ns_ at 30.0 "$node_(14) setdest 422.25 230.87 8.87"
$ns_ at 30.0 "$node_(15) setdest 108.66 471.54 8.87"
$ns_ at 30.0 "$node_(16) setdest 122.54 363.74 6.97"
$ns_ at 30.0 "$node_(17) setdest 432.15 15.94 9.41"
$ns_ at 30.0 "$node_(18) setdest 532.20 397.54 9.33"
$ns_ at 30.0 "$node_(19) setdest 697.35 311.34 3.85"
$ns_ at 60.0 "$node_(0) setdest 77.73 398.46 1.53"
$ns_ at 60.0 "$node_(1) setdest 310.04 417.85 5.36"
$ns_ at 60.0 "$node_(2) setdest 357.76 267.64 6.67"
$ns_ at 60.0 "$node_(3) setdest 200.72 207.40 7.77"
$ns_ at 60.0 "$node_(4) setdest 325.03 411.98 8.40"
$ns_ at 60.0 "$node_(5) setdest 667.54 52.55 6.79"
$ns_ at 60.0 "$node_(6) setdest 322.94 315.89 9.22"
$ns_ at 60.0 "$node_(7) setdest 362.31 313.73 3.42"
$ns_ at 60.0 "$node_(8) setdest 567.16 184.62 2.01"
$ns_ at 60.0 "$node_(9) setdest 393.08 29.86 3.75"
$ns_ at 60.0 "$node_(10) setdest 573.84 192.99 9.17"
$ns_ at 60.0 "$node_(11) setdest 605.63 209.31 4.79"
$ns_ at 60.0 "$node_(12) setdest 650.34 350.29 8.84"
$ns_ at 60.0 "$node_(13) setdest 19.83 82.42 6.31"
$ns_ at 60.0 "$node_(14) setdest 187.56 208.73 1.41"
$ns_ at 60.0 "$node_(15) setdest 268.08 364.72 1.59"
$ns_ at 60.0 "$node_(16) setdest 622.30 150.87 9.52"
$ns_ at 60.0 "$node_(17) setdest 255.91 354.46 3.63"
$ns_ at 60.0 "$node_(18) setdest 322.38 409.35 4.19"
$ns_ at 60.0 "$node_(19) setdest 213.18 165.68 1.54"
