/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the Mira030's sync sequences at any bit offset, in all the layouts that
 * the options allow at once. */

#pragma once

#include <gst/rawsensor/wire/lookahead.h>
#include <gst/rawsensor/wire/miralvds.h>

G_BEGIN_DECLS

/* Three depths, two bit orders, and one lane or two in either merge. */
#define GST_RAW_LVDS_MAX_LAYOUTS 18

/* A sync lies within this many bytes either side of its anchor. */
#define GST_RAW_LVDS_SYNC_REACH 16

typedef enum {
  GST_RAW_LVDS_ACTIVE_SAV,
  GST_RAW_LVDS_ACTIVE_EAV,
  GST_RAW_LVDS_DUMMY_SAV,
  GST_RAW_LVDS_DUMMY_EAV,
  GST_RAW_LVDS_NO_SYNC,
} GstRawLvdsCode;

typedef struct {
  guint depth;
  guint lanes;
  gboolean lsb_first;
  gboolean merges_bits;
  guint slot_bits; /* a slot is one word of each lane */
  guint sync_bits;

  /*< private >*/
  guint32 preamble[GST_RAW_MIRA_LVDS_MAX_PREAMBLE]; /* as slots on the wire */
  guint n_preamble;
  guint32 codes[GST_RAW_LVDS_NO_SYNC];
} GstRawLvdsLayout;

typedef struct {
  const GstRawLvdsLayout *layout;
  GstRawLvdsCode code;
  guint64 bit; /* the first, in the stream */
  guint64 anchor; /* the byte at which a search finds it */
} GstRawLvdsSync;

typedef struct _GstRawLvdsFinder GstRawLvdsFinder;

/* Free it with g_free(). */
GstRawLvdsFinder *gst_raw_lvds_finder_new (
    const GstRawMiraLvdsOptions *options);

/* Advances `*anchor` to the next byte with syncs, and returns how many layouts
 * see one there. Returns 0 when it needs more bytes. */
guint gst_raw_lvds_finder_find (const GstRawLvdsFinder *self,
    const GstRawWireSpan *span, guint64 *anchor,
    GstRawLvdsSync syncs[GST_RAW_LVDS_MAX_LAYOUTS]);

/* What begins at `bit` of the stream. Beyond the span there is no sync. */
GstRawLvdsCode gst_raw_lvds_read_sync (const GstRawLvdsLayout *layout,
    const GstRawWireSpan *span, guint64 bit);

G_END_DECLS
