/* Arb, wherever this system keeps it. Include this instead of its headers. */
#ifndef BASE_BALL_H
#define BASE_BALL_H

#include "config.h"

#include <stdio.h>

#include <mpfr.h>

#include <flint/fmpq.h>
#include <flint/fmpz.h>
#ifdef HAVE_FLINT_ARB_H
#include <flint/arb.h>
#include <flint/arb_poly.h>
#else
#include <arb.h>
#include <arb_poly.h>
#endif

/* Call before using FLINT or Arb: it has this thread's caches freed when the thread ends. */
void dexpeak_ball_enter(void);

#endif
