/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds where a NanEyeC is in its frame, from what it sends in SEIM. Counting
 * clocks from the wake-up is not dependable on real chips. */

#pragma once

#include "timing.h"

G_BEGIN_DECLS

#define GST_AMS_NANEYEC_BYTES(periods) \
  ((periods) *GST_AMS_NANEYEC_WORD_BITS / 8)

/* Ready for use when zeroed. Positions count bits from the first one fed. */
typedef struct {
  guint64 position;
  guint64 frame_end; /* where the next interface window opens; 0 until found */
  gboolean saw_training;

  /*< private >*/
  guint last_bit;
  guint64 run; /* of alternating bits */
  guint64 sync_end;
  guint64 row_start;
  guint bad_bits;
} GstAmsNaneyecHunt;

/* The end that it finds is at least 300 rows ahead of where it was found. */
void gst_ams_naneyec_hunt (GstAmsNaneyecHunt *hunt, const guint8 *data,
    gsize size);

/* Whether the bytes before `end` are a last row and an end of frame that stops
 * `lag` bits short of it. */
gboolean gst_ams_naneyec_is_frame_end (const guint8 *end, guint lag);

G_END_DECLS
