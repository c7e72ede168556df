dtac_library(dtac_support)
