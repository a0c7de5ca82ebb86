/* Reads every number of a points table as the command does, and nothing more. */
#include "job/model.h"

int main(int argc, char **argv)
{
    static const struct command command = {.name = "", .flags = {any_table_flags}};
    struct arguments arguments;
    struct model model;
    arguments_parse(&arguments, &command, (char *[]){"--params", argv[argc - 1], NULL});
    model_read(&model, &arguments, NULL);
    double x[MAX_TERMS], *cells[MAX_TERMS];
    for (int k = 0; k < MAX_TERMS; k++)
        cells[k] = &x[k];
    dexpeak_error error;
    enum outcome outcome;
    while ((outcome = table_next(model.inputs.points, &error)) == GOT)
        if (!table_read_point(cells, 0, model.inputs.points, 0, &error))
            return 1;
    return outcome != ENDED;
}
