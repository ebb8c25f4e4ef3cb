# Labelled scatter plots from R packages that Debian has. Sourced by real.R.
# Each was chosen from a plot coloured by its label, before any fit. A label is a column of the
# source, but for those marked model-labelled.

# The last three arguments are expressions in the columns of the data. A label of NA is an outlier.
# The result is a function that reads the scene, or gives NULL if the package is not installed.
real_set <- function(package, name, columns, label, rows = TRUE) {
  chosen <- substitute(list(x = columns, label = label, rows = rows))
  function() {
    if (!is_installed(package)) {
      return(message("Leaving out ", name, ": the package ", package, " is not installed."))
    }
    data <- get(data(list = name, package = package, envir = environment()))
    set <- eval(chosen, data)
    kept <- which(set$rows & complete.cases(set$x))
    label <- rep_len(set$label, nrow(set$x))[kept]
    line <- match(label, unique(label[!is.na(label)]), nomatch = 0)
    list(x = set$x[kept, ], line = line, k = max(line), source = paste0(package, "::", name))
  }
}

# The score was fitted to none of these tables.
real_sets <- list(
  "crabs, by sex" = real_set("MASS", "crabs", cbind(CL, RW), sex),
  "crabs, by species" = real_set("MASS", "crabs", cbind(CW, FL), sp),
  "chirps, by species" = real_set("modeldata", "crickets", cbind(temp, rate), species),
  "house sales, two small markets" = real_set(
    "ggplot2", "txhousing", cbind(sales, volume), city,
    year >= 2009 & city %in% c("Galveston", "Wichita Falls")
  ),
  "house sales, two large markets" = real_set(
    "ggplot2", "txhousing", cbind(sales, volume), city,
    year >= 2012 & city %in% c("Collin County", "Fort Worth")
  ),
  "used cars, three makes" = real_set(
    "modeldata", "car_prices", cbind(Mileage, Price), Cadillac + 2 * Saab,
    Cadillac + Saab + Saturn > 0 & convertible == 0
  ),
  "gas, by insulation" = real_set("MASS", "whiteside", cbind(Temp, Gas), Insul),
  "growth of four boys" = real_set(
    "nlme", "Oxboys", cbind(age, height), Subject, Subject %in% c(1, 4, 10, 26)
  ),
  "viscometer, by weight" = real_set("MASS", "stormer", cbind(Viscosity, Time), Wt),
  # Model-labelled: minutes were recorded in place of calls from 1964 to 1969, and in part of the
  # years on either side.
  "phone calls, by unit" = real_set(
    "MASS", "phones", cbind(year, calls), ifelse(year %in% c(63, 70), NA, year %in% 64:69)
  ),
  # Model-labelled, as single lines. One of Davis's records has height and weight swapped.
  "stopping distances" = real_set("datasets", "cars", cbind(speed, dist), 1),
  "reported weight" = real_set(
    "carData", "Davis", cbind(weight, repwt), ifelse(weight > height, NA, 1)
  )
)
