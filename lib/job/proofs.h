/* How the stages that prove write their columns. */
#ifndef JOB_PROOFS_H
#define JOB_PROOFS_H

#include "job/block.h"
#include "membrane/proof/row.h"

/* The columns of "psp_row_certify" that a pulse has too. */
enum { PSP_ALONE_BOUNDS = 4 };

static inline unsigned most_bits(const dexpeak_job *job)
{
    return (unsigned)job->options.whole[OPTION_BITS];
}

/* Writes two columns for each enclosure. */
void dexpeak_put_enclosures(void *const out[], size_t row, const dexpeak_interval *enclosures,
                            size_t count);

/* Writes the group "certify". */
void dexpeak_put_proof(void *const out[], size_t row, const dexpeak_certificate *proof);

/* Writes the bounds of the potential's extrema, and then of so many further columns, and adds
 * the verdict. */
void dexpeak_put_psp_proof(const dexpeak_block *block, size_t row,
                           const struct psp_row_certificate *proof, size_t further);

/* What the stages before the proof of the potential have found. */
struct psp_row dexpeak_psp_row_in(const dexpeak_block *block, size_t row);

/* A row is certified only if every proof of it holds. */
void dexpeak_add_verdict(const dexpeak_block *block, size_t row, dexpeak_verdict verdict);

#endif
