/* The program's commands. main.c lists them, prints their errors and sets the exit status. */
#ifndef CASIMIR_COMMANDS_COMMANDS_H
#define CASIMIR_COMMANDS_COMMANDS_H

#include "casimir/key.h"
#include "commands/options.h"

CasimirStatus command_run(const Options *options, CasimirError *error);
CasimirStatus command_estimate(const Options *options, CasimirError *error);
CasimirStatus command_mesh(const Options *options, CasimirError *error);
CasimirStatus command_material(const Options *options, CasimirError *error);
CasimirStatus command_serve(const Options *options, CasimirError *error);
CasimirStatus command_backup(const Options *options, CasimirError *error);
CasimirStatus command_worker(const Options *options, CasimirError *error);

/* The cores and the memory that the options allow on this machine. */
int options_cores(const Options *options);
double options_memory(const Options *options);

/* Whether a text, such as an operand, starts with a brace. */
bool is_json_object(const char *text);

/* Both write to standard output. The second frees the document. */
CasimirStatus bytes_print(CasimirBytes bytes, CasimirError *error);
CasimirStatus document_print(CasimirBytes document, CasimirError *error);

/* On standard error. The text is the program's own. */
void warning_print(const char *warning);

#endif
