dtac_library(dtac_ir USES dtac_support m)
