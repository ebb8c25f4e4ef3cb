# Dates, times and durations, which a matrix of points holds as plain numbers.

# An empty vector of the column's kind, with its time zone or units; NULL for plain numbers.
time_prototype <- function(column) {
  if (inherits(column, "Date")) {
    .Date(double())
  } else if (inherits(column, "POSIXt")) {
    .POSIXct(double(), attr(column, "tzone")[1])
  } else if (inherits(column, "difftime")) {
    .difftime(double(), attr(column, "units"))
  }
}

# One prototype per column. They are an attribute of the points, absent if all are plain numbers.
time_columns <- function(points) {
  prototypes <- attr(points, "time_columns")
  if (is.null(prototypes)) vector("list", ncol(points)) else prototypes
}

`time_columns<-` <- function(points, value) {
  if (!all(vapply(value, is.null, logical(1)))) attr(points, "time_columns") <- value
  points
}

is_calendar <- function(prototype) inherits(prototype, c("Date", "POSIXct"))

restore_time <- function(values, prototype) {
  attributes(values) <- attributes(prototype)
  values
}

time_unit <- function(prototype) {
  switch(class(prototype)[1],
    Date = "days since 1970-01-01",
    POSIXct = "seconds since 1970-01-01 UTC",
    difftime = units(prototype)
  )
}

# New points in the units of the fitted ones. Plain numbers are taken to be in those units already.
in_time_units <- function(points, wanted) {
  given <- time_columns(points)
  for (j in seq_along(wanted)) {
    if (is.null(given[[j]]) || is.null(wanted[[j]])) next
    if (!inherits(given[[j]], class(wanted[[j]])[1])) {
      abort(
        column_label(points, j), " is a ", class(given[[j]])[1], " in the new data, but was a ",
        class(wanted[[j]])[1], " in the fit. Convert it with as.", class(wanted[[j]])[1], "()."
      )
    }
    if (inherits(wanted[[j]], "difftime")) {
      points[, j] <- as.double(restore_time(points[, j], given[[j]]), units = units(wanted[[j]]))
    }
  }
  points
}

# The points as a data frame in the fit's names, with dates and times as they came.
points_to_table <- function(fit, points) {
  prototypes <- time_columns(fit$points)
  columns <- lapply(seq_along(prototypes), function(j) restore_time(points[, j], prototypes[[j]]))
  list2DF(stats::setNames(columns, variable_names(fit)))
}
