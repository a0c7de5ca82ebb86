/* Options in the words of the front whose user will read the message. */
#ifndef READ_BASE_WORDING_H
#define READ_BASE_WORDING_H

#include <dexpeak/read.h>

/* For printf's arguments. */
struct worded {
    char text[256];
};

/* The option alone if the value is NULL. Without a wording, it is named as a job takes it. */
struct worded dexpeak_word(dexpeak_wording *wording, const char *option, const char *value);

/* The option that renames their heading. */
struct worded dexpeak_word_rename(dexpeak_wording *wording, const char *theirs, const char *ours);

/* What to say of a mean and a standard deviation that cannot be made a range. */
struct worded dexpeak_advise_sd(dexpeak_wording *wording, const char *name);

#endif
