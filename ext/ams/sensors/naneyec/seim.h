/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The NanEyeC's side of the single-ended interface: waking the chip, finding
 * its frame, and clocking frames out with writes in the interface window only.
 */

#pragma once

#include "sync.h"
#include "transports/line.h"
#include "transports/serial.h"

G_BEGIN_DECLS

#define GST_AMS_SEIM_MAX_FRAME_BYTES \
  GST_AMS_NANEYEC_BYTES ( \
      gst_ams_naneyec_frame_pp (GST_AMS_NANEYEC_MAX_ROWS_DELAY))

typedef enum {
  GST_AMS_SEIM_EDGE_RISING,
  GST_AMS_SEIM_EDGE_FALLING,
  GST_AMS_SEIM_EDGE_AUTO,
} GstAmsSeimEdge;

/* `scratch` has room for the longest frame. The rest starts zeroed. */
typedef struct {
  GstAmsHost *host;
  GstAmsSerial *serial;
  GstAmsLine *power; /* optional */
  guint8 *scratch;
  GstAmsSeimEdge edge;
  gint64 off_since_us;

  guint asked_hz; /* of the controller; for the caller to set before start() */
  gdouble fastest_hz; /* of any long transfer since start() */

  /* While in sync the clock rests `lag` bits into an interface window. */
  gboolean in_sync;
  guint lag;
  guint64 n_bytes; /* clocked so far */
} GstAmsSeim;

/* Brings the chip from any state into sync, and drops the frames whose
 * exposure is wrong. */
gboolean gst_ams_seim_start (GstAmsSeim *seim, const GstAmsNaneyecState *state,
    GCancellable *cancellable, GError **error);

/* Listens for the next frame's end. Finding none is not an error. */
gboolean gst_ams_seim_find_sync (GstAmsSeim *seim, GCancellable *cancellable,
    GError **error);

/* Writes `state` and reads one frame, its interface window as zeros. Returns
 * its size, or 0 with an error. It may end out of sync. */
gsize gst_ams_seim_read_frame (GstAmsSeim *seim,
    const GstAmsNaneyecState *state, guint8 *frame, GError **error);

/* Leaves the chip idle, or without power. */
void gst_ams_seim_stop (GstAmsSeim *seim, const GstAmsNaneyecState *state);

G_END_DECLS
