#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "casimir/study.h"
#include "commands/commands.h"
#include "support/failure.h"
#include "support/interrupt.h"
#include "support/processors.h"

typedef struct Command {
    const char *name, *operand;
    CommandFlag flag;
    CasimirStatus (*perform)(const Options *options, CasimirError *error);
    const char *summary, *details;
} Command;

static const Command COMMANDS[] = {
    {"run", "JOB.json", FOR_RUN, command_run, "Compute a job and print its result.",
     "With - for JOB.json, the job comes from standard input. After SIGINT or SIGTERM it prints\n"
     "what is known so far, and exits with 130 or 143."},
    {"estimate", "JOB.json", FOR_ESTIMATE, command_estimate,
     "Check a job, and predict its unknowns, memory and time.",
     "With - for JOB.json, the job comes from standard input."},
    {"mesh", "FILE", FOR_MESH, command_mesh, "Report on a mesh or a shape, and convert it.",
     "FILE is a mesh, or a job's shape in JSON; - is standard input. A shape may also stand in\n"
     "its place: casimir mesh '{\"type\": \"sphere\", \"radius\": 1}' --size 0.1 --output "
     "ball.msh"},
    {"material", "[MATERIAL]", FOR_MATERIAL, command_material,
     "Print a material's eps(i xi) and source, or list the presets.",
     "MATERIAL is a preset's name, a job's material in JSON, or a file with that or with a table "
     "of\n"
     "optical data; - is standard input. Without it, the presets are listed."},
    {"serve", NULL, FOR_SERVE, command_serve, "Offer the HTTP API and the dashboard.",
     "With CASIMIR_TOKEN set, /v1 and /metrics need the header Authorization: Bearer TOKEN."},
    {"backup", "FILE", FOR_BACKUP, command_backup, "Copy a service's database while it runs.",
     "FILE must be new. To restore it, name it casimir.db in an empty data folder."},
    {"worker", NULL, FOR_WORKER, command_worker, "Compute tasks for run and serve, which start it.",
     "It speaks a private protocol on standard input and output."},
};

enum { COMMAND_COUNT = sizeof COMMANDS / sizeof *COMMANDS };

static void print_overview(FILE *stream) {
    fprintf(stream, "Usage: casimir COMMAND [OPTION]...\n\n"
                    "Casimir energies between bodies of any shape.\n\nCommands:\n");
    for (const Command *command = COMMANDS; command < COMMANDS + COMMAND_COUNT; command++)
        fprintf(stream, "  %-8s %-10s %s\n", command->name,
                command->operand ? command->operand : "", command->summary);
    fprintf(stream,
            "\n`casimir COMMAND --help` lists a command's options, and `casimir --version` "
            "gives the version.\n"
            "The exit status is 0 when done, 2 for bad input and 1 for any other failure.\n");
}

static void print_help(const Command *command) {
    printf("Usage: casimir %s [OPTION]...%s%s\n\n%s\n%s\n\nOptions:\n", command->name,
           command->operand ? " " : "", command->operand ? command->operand : "", command->summary,
           command->details);
    options_print_help(command->flag);
}

static bool has_flag(char **arguments, const char *flag) {
    for (; *arguments && strcmp(*arguments, "--") != 0; arguments++)
        if (strcmp(*arguments, flag) == 0)
            return true;
    return false;
}

static const Command *find_command(const char *name) {
    for (const Command *command = COMMANDS; command < COMMANDS + COMMAND_COUNT; command++)
        if (strcmp(command->name, name) == 0)
            return command;
    return NULL;
}

/* As it loads, OpenBLAS starts a thread for each processor, and the core has no use for them. So
 * the process has one processor until main begins. */
static void hide_processors(void) {
    processor_confine(0, processor_after_own(0));
}

__attribute__((section(".preinit_array"),
               used)) static void (*const BEFORE_LIBRARIES)(void) = hide_processors;

int main(int count, char **arguments) {
    processor_release();
    if (count < 2) {
        print_overview(stderr);
        return 2;
    }
    if (has_flag(arguments + 1, "--version")) {
        printf("casimir %s\n", CASIMIR_VERSION);
        return 0;
    }
    bool help_first = strcmp(arguments[1], "help") == 0;
    const Command *command = find_command(arguments[help_first && count > 2 ? 2 : 1]);
    if (help_first || has_flag(arguments + 1, "--help") || has_flag(arguments + 1, "-h")) {
        command ? print_help(command) : print_overview(stdout);
        return 0;
    }
    /* A closed pipe and a file size limit are errors to report, not reasons to die. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    if (getpid() == 1)
        interrupt_handle();

    CasimirError error = {0};
    Options options;
    if (!command)
        casimir_fail(&error, CASIMIR_INVALID, NULL, "Unknown command \"%s\". See casimir --help.",
                     arguments[1]);
    else if (!options_parse(command->flag, command->operand, arguments + 2, &options, &error) &&
             !command->perform(&options, &error))
        return interrupt_status();
    return error_print(&error);
}
