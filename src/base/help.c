#include "base/help.h"

#include <stdio.h>

void print_help_entry(const char *name, const char *meaning, const char *unit)
{
    if (unit && *unit)
        printf("  %-24s  %s (%s)\n", name, meaning, unit);
    else
        printf("  %-24s  %s\n", name, meaning);
}

void print_help(const struct command *command, const struct command *const *others)
{
    printf("Usage: %s\n\n%s\n", command->usage, command->about);
    if (others)
        puts("\nCommands, each with its own --help:");
    for (; others && *others; others++)
        print_help_entry((*others)->name, (*others)->summary, NULL);
    puts("\nOptions:");
    for (const struct flag *const *list = command->flags; *list; list++)
        for (const struct flag *flag = *list; flag->name; flag++) {
            char name[64];
            snprintf(name, sizeof name, "%s %s", flag->name, flag->value ? flag->value : "");
            print_help_entry(name, flag->help, NULL);
        }
    print_help_entry("--help", "show this help", NULL);
    print_help_entry("--version", "show the versions and the vector path", NULL);
    if (command->print_details)
        command->print_details();
    printf("\nExamples:\n%s\nExit status: 0 done; 1 a check failed or a proof is undecided; 2 bad "
           "usage, input or I/O.\n",
           command->examples);
}
