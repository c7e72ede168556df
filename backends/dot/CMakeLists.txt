dtac_library(dtac_dot USES dtac_ir)
