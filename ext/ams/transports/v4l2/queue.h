/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A video node's buffers. Each goes downstream as it is, and back to the driver
 * when its last user lets go. */

#pragma once

#include "transports/v4l2/camera.h"

G_BEGIN_DECLS

#define GST_AMS_V4L2_N_BUFFERS 6

typedef struct _GstAmsV4l2Queue GstAmsV4l2Queue;

typedef struct {
  GstBuffer *buffer; /* writable, and of the frame's size */
  gsize filled; /* the bytes of it that the driver wrote */
  guint32 flags;
  guint32 sequence;
  gint64 timestamp_us; /* as the driver has it */
  gint64 queued_at_us; /* monotonic, when the driver got the empty buffer */
} GstAmsV4l2Frame;

/* Allocates and queues buffers for frames of `size` bytes, and starts. The
 * driver gets `n_held` more, for the complete frames that it holds back. */
GstAmsV4l2Queue *gst_ams_v4l2_queue_start (GstAmsV4l2Camera *camera, gsize size,
    guint n_held, GError **error);

/* Stops and frees the queue. Frames that are downstream stay valid. */
void gst_ams_v4l2_queue_stop (GstAmsV4l2Queue *queue);

/* Does not wait: `frame` has no buffer if none is ready. */
gboolean gst_ams_v4l2_queue_take (GstAmsV4l2Queue *queue,
    GstAmsV4l2Frame *frame, GError **error);

G_END_DECLS
