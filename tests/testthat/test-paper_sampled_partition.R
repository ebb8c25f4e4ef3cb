# A from its definition, for the faces and threshold of a fit.
defined_incidence <- function(x, fit) {
  apply(fit$faces, 1, function(face) {
    if (fit$dim == 1) {
      return(tls_residual(x, cbind(face[1], face[2], seq_len(nrow(x)))) <= fit$threshold)
    }
    offsets <- t(x) - x[face[1], ]
    sqrt(colSums(qr.resid(qr(offsets[, face[-1]]), offsets)^2)) <= fit$threshold
  })
}

expect_singular_vectors <- function(x, fit) {
  a <- defined_incidence(x, fit)
  degrees <- rowSums(a) + max(mean(rowSums(a)), 1) / 10
  expected <- svd(a / sqrt(outer(degrees, colSums(a))), fit$k, 0)
  expect_equal(fit$eigenvalues, expected$d[seq_len(fit$k)]^2, tolerance = 1e-6)
  expect_equal(svd(crossprod(fit$embedding, expected$u))$d, rep(1, fit$k), tolerance = 1e-6)
}

test_that("the embedding is the singular vectors of the normalised incidence matrix", {
  # A chosen threshold is one of the residuals, and rounding would decide that tie.
  set.seed(1)
  x <- star_points(4200, 0.02)$x
  expect_singular_vectors(x, tls_spectral(x, threshold = 0.03, faces = 70))
  # At this threshold some pairs are so short that every point completes them.
  x <- flat_scene(c(1, 1, 1), 4, 43)$x + 1e6
  expect_singular_vectors(x, tls_spectral(x, 3, threshold = 0.1, faces = 130))
  x <- flat_scene(c(3, 3), 6, 101)$x
  expect_singular_vectors(x, tls_spectral(x, dim = 3, threshold = 0.1, faces = 20))
})

test_that("many crossing points are labelled about as well as by the oracle", {
  set.seed(2)
  d <- segment_scene(c(-1, 0, 1, 0, -0.5, -0.8, 0.5, 0.8), n = 10000)
  best <- percent_wrong(d$oracle, d$line)
  expect_lt(percent_wrong(tls_spectral(d$x, faces = 100)$cluster, d$line), best + 1)
  expect_lt(percent_wrong(tls_spectral(d$x, faces = 100, refine = 1)$cluster, d$line), best + 0.1)
})

test_that("parallel lines of unequal size, whose hypergraph falls apart, are all found", {
  set.seed(3)
  d <- segment_scene(c(-1, 0, 1, 0, -1, 0.3, 1, 0.3, -1, 0.6, 1, 0.6), c(300, 150, 60), 0.005)
  expect_equal(percent_wrong(tls_spectral(d$x, 3, faces = 200)$cluster, d$line), 0)
})

test_that("noiseless flats are recovered exactly, for any dimension, columns and scale", {
  set.seed(4)
  cases <- list(c(1, 2, 1e-200), c(2, 4, 1e200), c(4, 7, 1), c(2, 140, 1))
  for (case in cases) {
    d <- flat_scene(rep(case[1], 2), case[2], 50, sigma = 0)
    fit <- tls_spectral(d$x * case[3], dim = case[1], faces = 60, restarts = 2)
    expect_equal(percent_wrong(fit$cluster, d$line), 0)
  }
})

test_that("bases are principal axes, and refinement ends at the nearest flat", {
  set.seed(5)
  x <- flat_scene(c(2, 2), 3, sigma = 0.03)$x
  fit <- tls_spectral(x, dim = 2, refine = 50)
  distance <- sapply(1:2, function(j) {
    axes <- prcomp(x[fit$cluster == j, ])
    expect_equal(abs(colSums(axes$rotation[, 1:2] * fit$basis[[j]])), c(PC1 = 1, PC2 = 1))
    abs(predict(axes, x)[, 3])
  })
  expect_identical(fit$cluster, max.col(-distance))
  expect_output(print(fit), "200 sets of 3 points\nFlats of dimension 2")
})

test_that("the result follows the seed, and not the threads or the instruction set", {
  set.seed(6)
  x <- flat_scene(c(2, 2), 3, 4500)$x
  run <- function(seed, threads, set) {
    withr::local_options(lineclust.instructions = set)
    withr::with_seed(seed, tls_spectral(x, dim = 2, faces = 40, restarts = 2, threads = threads))
  }
  first <- run(1, 1, "portable")
  for (set in cpp_instruction_sets()) expect_identical(run(1, 2, set), first)
  expect_false(identical(run(2, 2, "portable")$faces, first$faces))
})

test_that("theta is the share of all triples, and m holds its points out of the faces", {
  set.seed(7)
  x <- star_points(40, 0.02)$x
  fit <- tls_spectral(x, theta = 0.2, faces = 50)
  expect_near(mean(tls_residual(x, all_triples(80)) <= fit$threshold), 0.2, 0.02)

  fit <- tls_spectral(x, m = 8, faces = 50)
  expect_length(intersect(fit$faces, fit$held_out), 0)
  expect_identical(which(is.na(fit$embedding[, 1])), fit$held_out)
})

test_that("points are sampled, with a message, only when W would not fit", {
  set.seed(8)
  x <- star_points(150, 0.02)$x
  withr::local_options(lineclust.memory_limit = 4 * 300^2)
  expect_null(expect_silent(tls_spectral(x))$faces)
  withr::local_options(lineclust.memory_limit = 4 * 300^2 - 1)
  expect_message(fit <- tls_spectral(x), "200 pairs")
  expect_identical(dim(fit$faces), c(200L, 2L))
  expect_silent(tls_spectral(x, faces = 50))
  expect_refusal(tls_spectral(x, faces = 1e4), "Lower `faces`")
})

test_that("no face is made of repeated or collinear points", {
  set.seed(9)
  t <- runif(60)
  x <- rbind(flat_scene(c(2, 2), 3, 10)$x[rep(1:20, 5), ], cbind(t, 2 * t, 1 - t))
  spans <- apply(tls_spectral(x, dim = 2)$faces, 1, function(face) svd_residual(x, rbind(face)))
  expect_gt(min(spans), 1e-10)
  expect_refusal(tls_spectral(cbind(t, 2 * t, 1 - t), dim = 2), "fewer than 2 dimensions")
  expect_refusal(tls_spectral(matrix(0, 10, 2), faces = 5), "the same")
})

test_that("a hypergraph that cannot tell the clusters apart gives a warning", {
  set.seed(10)
  x <- star_points(200, 0.02)$x
  expect_warning(tls_spectral(x, threshold = 0, faces = 20), "no hyperedge")
  expect_warning(tls_spectral(x, threshold = 1e300, faces = 50), "fewer than `k`")
  expect_warning(fit <- tls_spectral(cbind(1:50, 3), faces = 50), class = "lineclust_warning")
  expect_setequal(fit$cluster, 1:2)
})

test_that("bad faces and dim are refused", {
  set.seed(11)
  x <- matrix(rnorm(30), 10)
  for (faces in list(0, 1, 2.5, NA, Inf, "a", 3:4)) {
    expect_refusal(tls_spectral(x, faces = faces), "`faces` must")
  }
  for (dim in list(0, 1.5, NA, NULL, 1:2, 3)) expect_refusal(tls_spectral(x, dim = dim), "`dim`")
  expect_refusal(tls_spectral(x[1:3, ], dim = 2), "at least 4")
  expect_refusal(tls_spectral(x, dim = 2, m = 1), "only lines")
  expect_refusal(tls_spectral(x, threshold = -1, faces = 5), "`threshold`")
  expect_refusal(tls_spectral(x, theta = 2, faces = 5), "`theta`")
})
