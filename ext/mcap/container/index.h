/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the messages of a file are, and on which channels. */

#pragma once

#include "reader.h"

G_BEGIN_DECLS

/* A chunk, or a message outside chunks. */
typedef struct {
  guint64 offset;
  guint64 channel_bits;
} McapIndexEntry;

typedef struct {
  GArray *entries; /* McapIndexEntry, in the file's order */
  guint64 data_end; /* MCAP_NO_STOP if the file has no sound summary */
} McapIndex;

/* Channels share bits, so an entry with the bit may yet lack the channel. */
static inline guint64
mcap_channel_bit (guint channel_id)
{
  return G_GUINT64_CONSTANT (1) << channel_id % 64;
}

/* From the summary, or else from the headers of all records. Either way the
 * reader learns every channel. */
GstFlowReturn mcap_index_load (McapIndex *index, McapReader *reader,
    const McapInput *input, guint64 file_size, GError **error);
void mcap_index_clear (McapIndex *index);

G_END_DECLS
