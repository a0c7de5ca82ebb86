#include "base/ball.h"

#include <pthread.h>
#include <stdbool.h>

static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_key_t key;
static bool have_key;

static void free_caches(void *unused)
{
    (void)unused;
    flint_cleanup();
}

static void create_key(void)
{
    have_key = pthread_key_create(&key, free_caches) == 0;
}

/* A thread that outlives dlclose must not call into the unloaded library. */
__attribute__((destructor)) static void delete_key(void)
{
    if (have_key)
        pthread_key_delete(key);
}

void dexpeak_ball_enter(void)
{
    pthread_once(&once, create_key);
    if (have_key)
        pthread_setspecific(key, &key);
}
