# Writes cases.csv: draws anew from their tables the plots that are marked as drawn, and keeps the
# others. A plot that it lists already keeps the number of lines that were seen in it.
#
# Usage, from the package's root: Rscript training/draw_cases.R --source=CHECKOUT
#
# The rule fits no clustering. It takes random columns, perhaps in logs, and perhaps some levels of
# a column of classes, and keeps the plot if those classes are plainly its lines.

source(file.path("training", "common.R"))
source_all("cases.R", "scenes/parts.R")

# How many plots of each set a table may give, and in how many tries for each.
wanted <- c(single = 5, several = 16, wide = 10, `wide single` = 1)
tries <- 30
least_class <- 10
least_values <- 12

# Over a line's length: the most noise, and the most bend.
most_aspect <- 0.35
most_bend <- 0.15

# Whether a line for each level would leave under a third of the squared residuals.
is_parted_by <- function(classes, along, residuals) {
  level <- match(classes, unique(classes))
  sizes <- tabulate(level)
  if (length(sizes) == 1 || mean(sizes[level] >= 4) < 0.7) {
    return(FALSE)
  }
  centred <- function(values) values - (rowsum(values, level) / sizes)[level, , drop = FALSE]
  along <- centred(cbind(along))
  own <- centred(residuals)
  explained <- rowsum(drop(along) * own, level)^2 / drop(rowsum(along^2, level) + 1e-12)
  left <- (sum(own^2) - sum(explained)) / max(length(level) - 2 * length(sizes), 1)
  3 * left < sum(residuals^2) / length(level)
}

# Thin, nearly straight, not in two layers, and not parted by any of the `others`.
is_one_line <- function(x, others) {
  at <- stats::prcomp(x)$x
  along <- at[, 1]
  residuals <- at[, -1, drop = FALSE]
  across <- standardised(residuals[, 1])
  bend <- qr.fitted(qr(outer(standardised(along), 0:3, `^`)), residuals[, 1])
  sd(residuals[, 1]) < most_aspect * sd(along) && sd(bend) < most_bend * sd(along) &&
    mean(across^4) - mean(across^3)^2 > 1.5 &&
    !any(vapply(others, is_parted_by, NA, along, residuals))
}

is_plain <- function(case, data) {
  values <- apply(case$x, 2, function(column) length(unique(column)))
  if (length(case$z) < 2 * least_class || min(tabulate(case$z)) < least_class ||
    min(values) < least_values) {
    return(FALSE)
  }
  wide <- ncol(case$x) > 2
  x <- scale(case$x)
  (max(case$z) == 1 || is_clear(case, 0.1, if (wide) 2.6 else 2.3)) &&
    all(vapply(split(seq_along(case$z), case$z), function(rows) {
      is_one_line(x[rows, ], data[rownames(x)[rows], , drop = FALSE])
    }, NA))
}

random_entry <- function(set, numbers, classes) {
  count <- if (startsWith(set, "wide")) sample(3:4, 1) else 2
  single <- endsWith(set, "single")
  if (length(numbers) < count || !single && length(classes) == 0) {
    return(NULL)
  }
  entry <- list(
    set = set, columns = to_field(sample(numbers, count)), logs = chance(0.25), by = "",
    classes = ""
  )
  if (!single) {
    by <- sample(names(classes), 1)
    size <- min(sample(2:5, 1, prob = c(10, 5, 2, 1)), length(classes[[by]]))
    entry[c("by", "classes")] <- list(to_field(by), to_field(sample(classes[[by]], size)))
  }
  entry
}

draw_from <- function(table, fold, checkout) {
  data <- read_table(table, checkout)
  data <- data[!duplicated(names(data)) & !names(data) %in% c("", "rownames")]
  counts <- vapply(data, function(text) length(unique(text)), 1)
  is_numeric <- vapply(data, function(text) identical(is.na(as_numbers(text)), is.na(text)), NA)
  others <- data[counts > 1 & counts <= nrow(data) / 4 & (!is_numeric | counts <= 60)]
  classes <- Filter(function(levels) length(levels) > 1, lapply(others, function(text) {
    unique(stats::na.omit(text))[tabulate(match(text, unique(stats::na.omit(text)))) >= least_class]
  }))
  do.call(rbind, lapply(names(wanted), function(set) {
    found <- list()
    for (i in seq_len(tries * wanted[set])) {
      entry <- random_entry(set, names(data)[is_numeric & counts >= least_values], classes)
      if (is.null(entry) || length(found) == wanted[set]) break
      entry <- c(list(table = table, fold = fold), entry)
      case <- case_from(entry, data)
      parts <- sort(unlist(lapply(entry[c("columns", "classes")], from_field)), method = "radix")
      if (!isTRUE(try(is_plain(case, others), silent = TRUE))) next
      found[[toString(parts)]] <- data.frame(entry, checksum = checksum_of(case))
    }
    do.call(rbind, unname(found))
  }))
}

if (sys.nframe() == 0) {
  checkout <- read_options(list(source = NULL))$source %or% stop("Give --source=CHECKOUT.")
  old <- read_entries()
  tables <- unique(old[c("table", "fold")])
  drawn <- do.call(rbind, in_parallel(seq_len(nrow(tables)), function(i) {
    use_seed(i)
    draw_from(tables$table[i], tables$fold[i], checkout)
  }))
  drawn <- data.frame(drawn, source = source_name, version = source_version, drawn = TRUE)
  drawn$seen <- old$seen[match(drawn$checksum, old$checksum)]
  entries <- rbind(old[!old$drawn, ], drawn[names(old)])
  entries <- entries[order(match(entries$table, tables$table)), ]
  path <- file.path("training", "cases.csv")
  utils::write.csv(entries, path, row.names = FALSE, quote = FALSE, na = "")
  print(table(entries$set, entries$fold))
}
