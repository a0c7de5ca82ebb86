#ifndef READ_HEADER_H
#define READ_HEADER_H

#include "read/table.h"

/* Finds the header among the lines read ahead, and from it the delimiter and the columns. */
bool find_header(struct table *table, dexpeak_error *error);

#endif
