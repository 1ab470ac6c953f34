"""One module a paper. Each defines `PANELS`: panel name -> edition -> `Recipe`."""
