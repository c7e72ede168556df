dtac_library(dtac_runtime USES Threads::Threads m)
