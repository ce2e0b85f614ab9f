/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Replaces the pixels that a defect map lists, each from its donors: the
 * nearest unlisted pixels of its colour to the left, to the right, above and
 * below. */

#pragma once

#include "bands/chain.h"
#include "defect-map.h"
#include <gst/rawsensor/kernels/correction.h>

G_BEGIN_DECLS

typedef struct _GstRawListedRepair GstRawListedRepair;

/* Takes the map. */
GstRawListedRepair *gst_raw_listed_repair_new (GstRawDefectMap *map);
void gst_raw_listed_repair_free (GstRawListedRepair *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstRawListedRepair, gst_raw_listed_repair_free)

const GstRawDefectMap *gst_raw_listed_repair_get_map (
    const GstRawListedRepair *self);

/* Adds the step for an unpacked frame. Fails unless the map suits it. */
gboolean gst_raw_listed_repair_plan (GstRawListedRepair *self,
    const GstRawFrame *frame, GstRawReplacement replacement, GstRawChain *chain,
    GError **error);

G_END_DECLS
