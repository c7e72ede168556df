find_package(LibXml2 REQUIRED)
dtac_library(dtac_uppaal USES dtac_ir LibXml2::LibXml2)
