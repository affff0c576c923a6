# notebooks/NAME is a chapter that the build runs; book/NAME is a Markdown page. A title here is a
# shorter one for the sidebar. book/_static/book.js names the parts that the sidebar folds.
format: jb-book
root: notebooks/index
parts:
  - caption: "Lessons: the problem"
    numbered: 1
    chapters:
      - file: notebooks/why-relays
      - file: notebooks/problem
      - file: notebooks/greedy
      - file: notebooks/puzzles
  - caption: "Lessons: the algorithm"
    numbered: 1
    chapters:
      - {file: notebooks/genetic-algorithms, title: Genetic algorithms}
      - file: notebooks/encoding
      - {file: notebooks/repair, title: Repair}
      - file: notebooks/initial-population
      - file: notebooks/selection
      - file: notebooks/crossover
      - file: notebooks/mutation
      - file: notebooks/replacement
      - file: notebooks/ssga
      - file: notebooks/exact
      - file: notebooks/discs
  - caption: The replication
    numbered: 1
    chapters:
      - {file: notebooks/experiment-1, title: "Experiment 1: range"}
      - {file: notebooks/experiment-2, title: "Experiment 2: grid size"}
      - {file: notebooks/article, title: The article}
      - file: notebooks/verdict
  - caption: Side studies
    numbered: 1
    chapters:
      - file: book/reading
      - file: notebooks/baseline
      - file: notebooks/density
      - file: notebooks/rivals
      - file: notebooks/ablation
  - caption: Past the paper
    numbered: 1
    chapters:
      - file: notebooks/fewest-relays
      - file: notebooks/broadcast
      - file: notebooks/whole-network
      - file: notebooks/loss-and-motion
      - file: notebooks/advice
      - file: notebooks/your-network
      - file: notebooks/your-method
  - caption: Appendix
    numbered: 1
    chapters:
      - file: notebooks/questions
      - file: notebooks/pareto
      - file: notebooks/related-problems
  - caption: Do it yourself
    chapters:
      - file: notebooks/playground
      - file: book/rerun
      - file: book/teaching
  - caption: Reference
    chapters:
      - file: notebooks/problem-sheet
      - file: book/glossary
      - file: book/api
      - file: book/bibliography
      - file: book/versions  # filled in by the build
