pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET GLOBAL libcjson)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET GLOBAL yaml-0.1)

file(GLOB_RECURSE job_sources CONFIGURE_DEPENDS *.c)
add_library(casimir_job STATIC ${job_sources})
target_include_directories(casimir_job PUBLIC ${PROJECT_SOURCE_DIR}/server
                                       PRIVATE ${PROJECT_SOURCE_DIR}/core)
target_link_libraries(casimir_job PUBLIC casimir_core PkgConfig::CJSON PRIVATE PkgConfig::YAML)
