# The checkpoint folder of a recovery study: design.rds, and one scores-*.rds per batch.

# Raise this when a job's number or seed, or the layout of the scores, changes its meaning.
checkpoint_format <- 1L

# A list of the `seed` to use, the `scores` saved so far, and a function to `save` more.
open_checkpoint <- function(folder, axes, methods, seed, seed_given) {
  if (is.null(check_present(folder, "checkpoint"))) {
    return(list(seed = seed, scores = NULL, save = function(scores) NULL))
  }
  folder <- check_path(folder, "checkpoint")
  if (!dir.exists(folder) && !dir.create(folder, showWarnings = FALSE, recursive = TRUE)) {
    abort("Cannot create the `checkpoint` folder \"", folder, "\". Check the path and permissions.")
  }
  folder <- normalizePath(folder)
  design <- c(
    list(format = checkpoint_format), axes, list(methods = lapply(methods, code_text), seed = seed)
  )
  design_file <- file.path(folder, "design.rds")
  parts <- list.files(folder, "^scores-[0-9]+[.]rds$", full.names = TRUE)
  if (file.exists(design_file) || length(parts) > 0) {
    seed <- check_same_design(read_if_intact(design_file), design, seed_given, folder)
  } else {
    save_atomically(design, design_file)
  }
  list(
    seed = seed, scores = do.call(rbind, Filter(is.data.frame, lapply(parts, read_if_intact))),
    save = function(scores) {
      # A batch holds only jobs that no readable file has, so its first job makes a free name.
      save_atomically(scores, file.path(folder, sprintf("scores-%d.rds", scores$job[1])))
    }
  )
}

# Returns the saved seed.
check_same_design <- function(saved, design, seed_given, folder) {
  if (!is.list(saved) || !identical(names(saved), names(design))) {
    abort("The `checkpoint` folder \"", folder, "\" has no readable design.rds. Use a new folder.")
  }
  if (!seed_given) design$seed <- saved$seed
  # A folder may hold code as another `scipen` printed it.
  saved$methods <- lapply(saved$methods, standard_code)
  design$methods <- lapply(design$methods, standard_code)
  changed <- names(design)[!mapply(identical, saved, design)]
  if (length(changed)) {
    abort(
      "The `checkpoint` folder \"", folder, "\" holds a study that differs in ", backticks(changed),
      ". Repeat that study's call, or use a new folder."
    )
  }
  saved$seed
}

# deparse() writes 1e+05 or 100000 as `scipen` says, and breaks the lines to suit.
code_text <- function(code) {
  old <- options(scipen = 0)
  on.exit(options(old))
  deparse(code)
}

# Text that does not parse, such as that of an inlined environment, stays as it is.
standard_code <- function(text) {
  tryCatch(
    code_text(str2lang(paste(text, collapse = "\n"))),
    error = function(e) if (is_time_limit(e)) stop(e) else text
  )
}

read_if_intact <- function(file) {
  tryCatch(suppressWarnings(readRDS(file)), error = function(e) if (is_time_limit(e)) stop(e))
}

# An interruption leaves either the whole file or none.
save_atomically <- function(value, file) {
  draft <- tempfile("draft-", dirname(file))
  on.exit(unlink(draft))
  context <- paste0("Cannot write the checkpoint \"", file, "\"")
  with_file_errors(saveRDS(value, draft), context)
  with_file_errors(file.rename(draft, file), context)
}
