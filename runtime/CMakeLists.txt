dtac_library(dtac_runtime USES dtac_report)
