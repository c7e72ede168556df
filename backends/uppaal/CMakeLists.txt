dtac_library(dtac_uppaal USES dtac_ir)
