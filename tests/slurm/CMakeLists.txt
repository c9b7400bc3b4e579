add_test(NAME slurm COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_slurm.py -v)
set(environment PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/api CASIMIR_PROGRAM=$<TARGET_FILE:casimir>)
set_tests_properties(slurm PROPERTIES LABELS slurm SKIP_RETURN_CODE 77 ENVIRONMENT "${environment}")
