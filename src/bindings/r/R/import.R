# Turns a malariaverse site file into a scenario and its tables.

fadeout_import <- function(site, output, calibrate = FALSE, burn_in = 0, first_year = NULL,
                           last_year = NULL, netz = FALSE, force = FALSE, quiet = FALSE,
                           parasite = NULL, project_to = NULL) {
  folder <- new_folder()
  on.exit(remove_path(folder))
  if (is_string(site) && grepl("[.](rds|rda|rdata)$", site, ignore.case = TRUE)) {
    site <- read_site_file(site)
  }
  if (is.list(site) && !is.data.frame(site)) {
    write_site_tables(site, character(), folder)
    site <- folder
  } else if (!is_string(site)) {
    reject("`site` must be a site file's list, or the path of its file, folder or workbook")
  }
  words <- c("import", path_word("output", output), flag_word("calibrate", calibrate),
             option_word("burn_in", burn_in), option_word("first_year", first_year),
             option_word("last_year", last_year), flag_word("netz", netz),
             flag_word("force", force), option_word("parasite", parasite),
             option_word("project_to", project_to), "--", absolute_path(site, "site"))
  call_program(words, folder = folder, quiet = check_flag(quiet, "quiet"))
  invisible(file.path(output, "country.toml"))
}

read_site_file <- function(path) {
  if (!file.exists(path)) reject("%s does not exist", path)
  if (grepl("[.]rds$", path, ignore.case = TRUE)) return(readRDS(path))
  objects <- new.env()
  found <- load(path, objects)
  if (length(found) != 1) {
    reject("%s holds %d objects; load it, and give the site file's list", path, length(found))
  }
  objects[[found]]
}

# Each table is named for the lists that it is in. So is a value beside a table, such as a drug.
write_site_tables <- function(part, path, folder) {
  if (is.list(part) && !is.data.frame(part)) {
    for (name in names(part)) write_site_tables(part[[name]], c(path, name), folder)
    return()
  }
  if (is.atomic(part) && is.null(dim(part))) part <- data.frame(value = part)
  if (!is.data.frame(part) || min(dim(part)) == 0) return()
  part <- as.data.frame(part)
  row.names(part) <- NULL
  name <- gsub("[^[:alnum:]]+", "_", paste(path, collapse = "_"))
  # The program knows which of a site file's columns may be missing.
  lines <- suppressWarnings(csv_lines(part, name, ""))
  write_utf8(lines, file.path(folder, paste0(name, ".csv")))
}
