# notebooks/NAME is a chapter that the build runs; book/NAME is a Markdown page.
format: jb-book
root: notebooks/index
parts:
  - caption: The problem
    numbered: 1
    chapters:
      - file: notebooks/why-relays
      - file: notebooks/problem
      - file: notebooks/greedy
      - file: notebooks/puzzles
  - caption: The algorithm
    numbered: 1
    chapters:
      - file: notebooks/genetic-algorithms
      - file: notebooks/encoding
      - file: notebooks/repair
      - file: notebooks/initial-population
      - file: notebooks/selection
      - file: notebooks/crossover
      - file: notebooks/mutation
      - file: notebooks/replacement
      - file: notebooks/ssga
      - file: notebooks/exact
      - file: notebooks/discs
      - file: notebooks/playground
  - caption: The replication
    numbered: 1
    chapters:
      - file: notebooks/article
      - file: book/reading
      - file: notebooks/experiment-1
      - file: notebooks/experiment-2
      - file: notebooks/baseline
      - file: notebooks/density
      - file: notebooks/rivals
      - file: notebooks/ablation
      - file: notebooks/verdict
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
  - caption: "Appendix: side studies"
    numbered: 1
    chapters:
      - file: notebooks/questions
      - file: notebooks/pareto
      - file: notebooks/related-problems
  - caption: Reference
    chapters:
      - file: book/rerun
      - file: book/teaching
      - file: notebooks/problem-sheet
      - file: book/glossary
      - file: book/api
      - file: book/bibliography
      - file: book/versions  # filled in by the build
