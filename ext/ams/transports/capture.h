/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where pixels come from. An implementation embeds GstAmsCapture first in its
 * structure. driver/sensor.h has the order of the calls. */

#pragma once

#include "core/host.h"
#include "core/mode.h"

G_BEGIN_DECLS

typedef struct _GstAmsCapture GstAmsCapture;

typedef struct {
  /* Optional. Narrows the sensor's limits to what this path can carry. */
  void (*narrow_limits) (GstAmsCapture *capture, GstAmsLimits *limits);

  /* Says how the mode would arrive, and may narrow its rates. Changes nothing
   * in the device, which may be streaming. */
  gboolean (*plan) (GstAmsCapture *capture, GstAmsMode *mode, GError **error);

  /* Optional. May change only the mode's stride, shift and junk_bits. */
  gboolean (
      *configure) (GstAmsCapture *capture, GstAmsMode *mode, GError **error);

  /* May be slow, if it heeds the host's cancellable. It runs unlocked, like
   * read(), so it must not read settings. After a failure stop() follows. */
  gboolean (*start) (GstAmsCapture *capture, GError **error);

  /* Must not wait for downstream, which may keep buffers beyond free(). */
  void (*stop) (GstAmsCapture *capture);

  /* Returns a writable buffer laid out as the mode says, without GstVideoMeta:
   *  - OFFSET: the frame's number from 0 at start(), with gaps for lost frames
   *  - PTS: CLOCK_MONOTONIC at the start of its readout, or none for "now"
   *  - GST_BUFFER_FLAG_CORRUPTED, and any GstRawSensorMeta fields that the
   *    capture knows better than the driver
   * Fails as gst_ams_host_poll() does, after which it is called again, or with
   * a resource error. NULL without an error is the end of the stream. */
  GstBuffer *(*read) (GstAmsCapture *capture, gint64 deadline, GError **error);

  /* The number of the first frame that the sensor has not begun to send. It is
   * asked just before and just after registers are written, from any thread.
   * Without it, metas lack exposure and gain for a while after each change, and
   * there are no cycles, unless read() gives those values. */
  guint64 (*next_frame) (GstAmsCapture *capture);

  /* Optional. Comes before writes. If a frame is about to start, sleeps until
   * it has, so that the writes fall within one frame. */
  void (*avoid_frame_start) (GstAmsCapture *capture);

  void (*free) (GstAmsCapture *capture);
} GstAmsCaptureOps;

struct _GstAmsCapture {
  const GstAmsCaptureOps *ops;
  GstAmsHost *host;
  guint queue_length; /* frames that can wait unread, for the latency */
  gboolean simulated_time; /* frames come as fast as they are read */

  /* A wire form that it delivers only if downstream wants nothing else. The
   * source asks for it by setting the mode's `wire` before plan(). */
  GstAmsWire other_wire;

  /* These may change until configure() returns. */
  guint n_frames_held; /* more frame times until read() has a complete frame */
  gboolean uncached; /* its buffers are slow to read, except by memcpy() */
};

/* A buffer from an active pool of system memory, mapped for writing. */
GstBuffer *gst_ams_acquire_mapped (GstBufferPool *pool, GstMapInfo *map);

G_END_DECLS
