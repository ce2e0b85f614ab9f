/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a CSI-2 receiver's driver does and does not say. */

#pragma once

#include "transports/v4l2/formats.h"

G_BEGIN_DECLS

typedef struct {
  const gchar *driver;

  /* It waits for, or checks the formats of, all that has an enabled link. */
  gboolean needs_sole_route;

  /* Its buffers come from videobuf2-dma-contig, which maps them uncached. */
  gboolean uncached;

  /* Its timestamps are of a frame's last row, not its first. */
  gboolean stamps_frame_end;

  /* A subdevice signals the starts of frames, and counts as the buffers do. */
  gboolean has_subdev_events;

  /* Rows must be a multiple of this, and the driver does not see to it. */
  guint stride_align;

  /* How it really stores the formats that V4L2 defines as counts in words. */
  gboolean compact;
  guint word_bits; /* counts are aligned to the top of so many, or 0 */

  /* A Jetson Nano or TX2. It starts the sensor in a thread, after
   * VIDIOC_STREAMON has returned. It gives a frame back only when the second
   * after it starts, or in low-latency mode drops the first two. Whenever no
   * frame comes for 200 ms, it gives up its buffers and counts a frame. */
  gboolean is_early_tegra;
} GstAmsV4l2Receiver;

/* `driver` is from VIDIOC_QUERYCAP. It only asks. */
void gst_ams_v4l2_receiver_init (GstAmsV4l2Receiver *receiver,
    GstAmsV4l2Node *video, const gchar *driver);

/* Comes before the format is set. */
void gst_ams_v4l2_receiver_prepare (const GstAmsV4l2Receiver *receiver,
    GstAmsV4l2Node *video, guint stride);

/* For is_early_tegra. Returns FALSE if the kernel lacks the mode. */
gboolean gst_ams_v4l2_receiver_set_low_latency (GstAmsV4l2Node *video,
    gboolean enabled);

G_END_DECLS
