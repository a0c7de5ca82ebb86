/* libdexpeak: double-exponential conductances, their net peak, and Hodgkin-Huxley rates.
 *
 * Outputs come first. Every function is re-entrant; none prints, exits or aborts. Any consistent
 * units will do; the names in messages and exports assume ms, mV, nS, pF and pA.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef DEXPEAK_DEXPEAK_H
#define DEXPEAK_DEXPEAK_H

#include <dexpeak/audit.h>
#include <dexpeak/base.h>
#include <dexpeak/bounds.h>
#include <dexpeak/cell.h>
#include <dexpeak/certify.h>
#include <dexpeak/channel.h>
#include <dexpeak/check.h>
#include <dexpeak/columns.h>
#include <dexpeak/events.h>
#include <dexpeak/export.h>
#include <dexpeak/figure.h>
#include <dexpeak/fit.h>
#include <dexpeak/fitter.h>
#include <dexpeak/formula.h>
#include <dexpeak/job.h>
#include <dexpeak/lut.h>
#include <dexpeak/membrane.h>
#include <dexpeak/net.h>
#include <dexpeak/numeric.h>
#include <dexpeak/parameter.h>
#include <dexpeak/plan.h>
#include <dexpeak/rates.h>
#include <dexpeak/read.h>
#include <dexpeak/recording.h>
#include <dexpeak/shape.h>
#include <dexpeak/study.h>
#include <dexpeak/summary.h>
#include <dexpeak/sweep.h>
#include <dexpeak/synapse.h>
#include <dexpeak/synapse_list.h>
#include <dexpeak/table.h>
#include <dexpeak/train.h>
#include <dexpeak/wave.h>
#include <dexpeak/waveform.h>

#endif
