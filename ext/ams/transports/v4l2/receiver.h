/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a CSI-2 receiver's driver does and does not say. */

#pragma once

#include "transports/v4l2/formats.h"

G_BEGIN_DECLS

typedef struct {
  /* It waits for every node that has an enabled link. */
  gboolean needs_sole_route;

  /* Rows must be a multiple of this, and the driver does not see to it. */
  guint stride_align;

  /* How it really stores the formats that V4L2 defines as counts in words. */
  gboolean compact;
  guint word_bits; /* counts are aligned to the top of so many, or 0 */

  /*< private >*/
  gboolean is_tegra;
} GstAmsV4l2Receiver;

/* `driver` is from VIDIOC_QUERYCAP. It only asks. */
void gst_ams_v4l2_receiver_init (GstAmsV4l2Receiver *receiver,
    GstAmsV4l2Node *video, const gchar *driver);

/* Comes before the format is set. */
void gst_ams_v4l2_receiver_prepare (const GstAmsV4l2Receiver *receiver,
    GstAmsV4l2Node *video, guint stride);

G_END_DECLS
