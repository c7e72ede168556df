dtac_library(dtac_dta USES dtac_ir)
