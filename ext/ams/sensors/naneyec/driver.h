/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The NanEyeC's driver. The chip takes writes only between frames, so the
 * driver keeps the two registers and a capture fetches them for each frame. */

#pragma once

#include "timing.h"
#include "driver/sensor.h"

G_BEGIN_DECLS

/* `clocks_hz` lists the only bit clocks that a bridge has, the preferred first,
 * and ends with 0. NULL stands for any clock. */
GstAmsSensor *gst_ams_naneyec_new (GstAmsHost *host, const guint *clocks_hz,
    GError **error);

/* The registers to start with, if `frame` is the first to be kept. The
 * capture's thread calls this and the next two. */
GstAmsNaneyecState gst_ams_naneyec_begin (GstAmsSensor *sensor, guint64 frame);

/* Takes the clock that was measured for the one that was planned, and keeps the
 * exposure time. With `retime` the main clock and rows_delay follow too, which
 * spoils a frame. */
void gst_ams_naneyec_follow_clock (GstAmsSensor *sensor, guint clock_hz,
    gboolean retime);

/* The registers to write in the interface window before `frame`. `values` gets
 * the exposure and gain of that frame. */
GstAmsNaneyecState gst_ams_naneyec_next_window (GstAmsSensor *sensor,
    guint64 frame, GstRawSensorValues *values);

/* Sets the exposure and gain that `state` gives. */
void gst_ams_naneyec_describe (const GstAmsNaneyecState *state,
    GstRawSensorValues *values);

/* Both writes, as they go on the wire. It also logs them. */
void gst_ams_naneyec_encode (GstAmsHost *host, const GstAmsNaneyecState *state,
    guint8 bytes[2 * GST_AMS_NANEYEC_WRITE_BYTES]);

G_END_DECLS
