/* A queue of bracketed roots. Sets differ in how many roots they have, so the lanes that need one
 * are packed together, solved at full width, and unpacked in the same order. A vector in which
 * nearly all lanes need one is queued as it is, since packing would cost more than it saves. */
#ifndef SYNAPSE_VECTOR_QUEUE_H
#define SYNAPSE_VECTOR_QUEUE_H

#include "synapse/batch.h"
#include "synapse/vector_level.h"

enum { MOST_TASKS = 3 * TILE / LANES + 1, MOST_PACKED = 3 * TILE + 2 * LANES };

struct bracket {
    vector lo, hi, guess;
    mask falling; /* the level is positive at lo */
};

/* A vector of roots to find. A lane without one has lo = hi. */
struct task {
    vector most_noise, lo, hi;
    vector root;  /* at first a guess, negated if the level falls through its root */
    vector value; /* of the level below, at the root */
    const struct net *net;
};

enum { NET_PARTS = sizeof(struct net) / sizeof(vector) };
enum { MOST_NOISE = NET_PARTS, LO, HI, ROOT, VALUE, FIELD_COUNT };

/* The counts are of what has been pushed; after the roots are found, of what has been popped. */
struct queue {
    struct task tasks[MOST_TASKS];
    struct net nets[MOST_TASKS];
    _Alignas(64) double packed[FIELD_COUNT][MOST_PACKED];
    int task_count, packed_count;
};

INLINE void rewind_queue(struct queue *queue)
{
    queue->task_count = 0;
    queue->packed_count = 0;
}

INLINE bool is_nearly_full(mask which)
{
    return lane_count(which) >= LANES - LANES / 4;
}

/* Asks for a root in each of these lanes. The net must last until that is found. */
INLINE void push(struct queue *queue, mask which, const struct net *net, vector most_noise,
                 struct bracket span)
{
    vector guess = choose(span.falling, -span.guess, span.guess);
    if (is_nearly_full(which)) {
        struct task *task = &queue->tasks[queue->task_count++];
        task->net = net;
        task->most_noise = most_noise;
        task->lo = choose(which, span.lo, span.hi);
        task->hi = span.hi;
        task->root = guess;
        return;
    }

    int count = queue->packed_count;
#pragma GCC unroll 8
    for (size_t k = 0; k < NET_PARTS; k++)
        store(queue->packed[k] + count, pack(which, load((const double *)net + k * LANES)));
    store(queue->packed[MOST_NOISE] + count, pack(which, most_noise));
    store(queue->packed[LO] + count, pack(which, span.lo));
    store(queue->packed[HI] + count, pack(which, span.hi));
    store(queue->packed[ROOT] + count, pack(which, guess));
    queue->packed_count = count + lane_count(which);
}

/* Makes tasks of the packed lanes, after the others. Returns the number of all. */
INLINE int close_queue(struct queue *queue)
{
    /* Empty brackets fill the last vector. */
#pragma GCC unroll 12
    for (int field = 0; field <= ROOT; field++)
        store(queue->packed[field] + queue->packed_count, splat(1));

    int count = queue->task_count;
    for (int first = 0; first < queue->packed_count; first += LANES) {
        struct net *net = &queue->nets[first / LANES];
#pragma GCC unroll 8
        for (size_t k = 0; k < NET_PARTS; k++)
            store((double *)net + k * LANES, load(queue->packed[k] + first));

        struct task *task = &queue->tasks[count++];
        task->net = net;
        task->most_noise = load(queue->packed[MOST_NOISE] + first);
        task->lo = load(queue->packed[LO] + first);
        task->hi = load(queue->packed[HI] + first);
        task->root = load(queue->packed[ROOT] + first);
    }
    return count;
}

/* After the tasks are done, readies the queue for pop. */
INLINE void open_queue(struct queue *queue)
{
    const struct task *task = &queue->tasks[queue->task_count];
    for (int first = 0; first < queue->packed_count; first += LANES, task++) {
        store(queue->packed[ROOT] + first, task->root);
        store(queue->packed[VALUE] + first, task->value);
    }
    rewind_queue(queue);
}

/* A root is NaN if it was not found, and a value if it is too near zero to have a sign. */
struct found {
    vector root, value;
};

/* For the masks that were pushed, in the same order. */
INLINE struct found pop(struct queue *queue, mask which)
{
    if (is_nearly_full(which)) {
        const struct task *task = &queue->tasks[queue->task_count++];
        return (struct found){task->root, task->value};
    }

    int first = queue->packed_count;
    queue->packed_count += lane_count(which);
    return (struct found){unpack(which, load(queue->packed[ROOT] + first)),
                          unpack(which, load(queue->packed[VALUE] + first))};
}

#endif
