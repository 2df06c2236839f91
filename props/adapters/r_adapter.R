# R's kmeans for hybridcluster-verify. An argument may name the algorithm: Lloyd, MacQueen or Hartigan-Wong.
algorithm <- c(commandArgs(trailingOnly = TRUE), "Lloyd")[1]
input <- file("stdin", "r")
while (length(line <- readLines(input, n = 1)) > 0) {
    request <- jsonlite::fromJSON(line)
    # kmeans takes a lone number for k, so a column of zeros is added, which changes no distance.
    reply <- tryCatch({
        fit <- suppressWarnings(
            kmeans(cbind(request$rows, 0), cbind(request$centers, 0), request$max_iterations, algorithm = algorithm)
        )
        centers <- unname(fit$centers[, -ncol(fit$centers), drop = FALSE])
        list(labels = I(fit$cluster - 1), centers = centers, cost = fit$tot.withinss)
    }, error = function(error) list(error = conditionMessage(error)))
    cat(jsonlite::toJSON(reply, auto_unbox = TRUE, digits = I(17)), "\n", sep = "")
    flush(stdout())
}
