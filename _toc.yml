# The order of the course. The sidebar, "next" and the numbers of the notebooks come from here.
format: jb-book
root: book/index
parts:
  - caption: Start here
    chapters:
      - file: book/getting_started
  - caption: "Week 1: Time series and VARs"
    chapters:
      - file: book/methods/time_series
      - file: book/methods/vars
  - caption: "Week 2: The long run, and projections"
    chapters:
      - file: book/methods/long_run
      - file: book/methods/local_projections
  - caption: "Week 3: Taxes"
    chapters:
      - file: book/methods/tax_multiplier
  - caption: "Week 4: Good times and bad"
    chapters:
      - file: book/methods/thresholds
      - file: book/papers/kim
  - caption: "Week 5: Bayesian VARs"
    chapters:
      - file: book/methods/bayesian_vars
      - file: book/papers/afonso_sousa
  - caption: "Week 6: Signs, and your own data"
    chapters:
      - file: book/methods/sign_restrictions
      - file: book/own_country
  - caption: "Week 7: DSGE models"
    chapters:
      - file: book/methods/dsge_solution
      - file: book/papers/kato_miyamoto
  - caption: "Week 8: News"
    chapters:
      - file: book/methods/foresight
      - file: book/papers/morita
  - caption: "Week 9: Estimating a model"
    chapters:
      - file: book/methods/bayesian_estimation
  - caption: "Week 10: The lower bound"
    chapters:
      - file: book/methods/occbin
  - caption: "Week 11: A model of Japan"
    chapters:
      - file: book/papers/yoshida
  - caption: "Week 12: The answer"
    chapters:
      - file: book/multiplier
  - caption: Assessment and teaching
    chapters:
      - file: book/term_paper
      - file: book/lecturers
  - caption: Replication reports
    chapters:
      - file: book/replications/kim_replication
      - file: book/replications/afonso_sousa_replication
      - file: book/replications/kato_miyamoto_replication
      - file: book/replications/morita_replication
      - file: book/replications/yoshida_replication
  - caption: Reference
    chapters:
      - file: book/scorecard
      - file: book/glossary
      - file: book/data
      - file: book/reference
        sections:
          - glob: book/source/*  # the build writes these pages
      - file: book/bibliography
