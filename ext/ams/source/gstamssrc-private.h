/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The state that the files of the source base class share.
 *
 * The control lock covers the connection and the driver's settings, and is
 * never held while waiting for a frame or for downstream. It is taken before
 * the object lock. Only the streaming thread, or a state change when there is
 * none, replaces the connection or starts and stops the stream. */

#pragma once

#include "gstamssrc.h"

#include "converter.h"
#include "delays.h"
#include "negotiation.h"

#include <gst/rawsensor/gstrawdamage.h>
#include <gst/rawsensor/gstrawdepacketizer.h>

G_BEGIN_DECLS

#define GST_AMS_DEFAULT_EXPOSURE_US 5000

/* A property that the base class applies itself. */
#define GST_AMS_PARAM_FLAG_OWN (GST_PARAM_USER_SHIFT << 1)
#define GST_AMS_PARAM_OWN (GST_AMS_PARAM_RESTART | GST_AMS_PARAM_FLAG_OWN)

typedef struct {
  /* Object lock. */
  GstAmsSettings *requested;
  gboolean live_changes;
  gboolean flushing;
  GstAmsExposure wanted; /* by the user or by auto exposure */
  GstAmsExposure applied; /* the same, rounded; valid while running */
  GstRawDamage damage;
  guint64 n_reconnects;
  GstClockTime latency;
  GstClockTime max_latency;
  GstClockTime resumed_at; /* CLOCK_MONOTONIC at the change to PLAYING */

  /* Atomic: how often a setting or downstream has asked for negotiation. */
  gint n_requests;

  /* Control lock; written under the object lock too. */
  gboolean running;
  GstRawDepacketizer *depacketizer;

  /* Control lock. */
  GRecMutex control_lock;
  GstAmsHost host;
  GstAmsConnection connection;
  gboolean settings_changed; /* since the format was chosen */
  gint n_answered; /* of n_requests */
  gboolean configured; /* from the start of the stream's set-up to its stop */
  gboolean reconnecting; /* written by the streaming thread */
  GstAmsExposure written;
  GstAmsDelays delays;
  guint early_triggers;
  guint64 n_triggered; /* frames, once the last trigger has had its effect */
  gint64 trigger_expiry; /* by when the capture has seen that frame */
  gboolean warned_of_limit;
  gboolean warned_of_region;
  guint lock_depth;
  GstAmsFormat format;
  GstAmsMode mode; /* the format's, as the capture configured it */

  /* Streaming thread. */
  gboolean negotiated;
  gboolean drained;
  gboolean discont;
  GstAmsConverter converter;
  guint64 first_sequence;
  guint64 next_sequence;
  guint64 wire_origin; /* an unframed wire's number for sequence 0 */
  GstClockTime wire_pts; /* of the last frame found in it */
  guint64 n_captured;
  GstClockTime last_pts;
  GstClockTime started_at; /* CLOCK_MONOTONIC */
  GstClockTime offset_since; /* the resumed_at that clock_offset is for */
  GstClockTimeDiff clock_offset; /* running time less CLOCK_MONOTONIC */
} GstAmsSrcPrivate;

GstAmsSrcPrivate *gst_ams_src_get_private (gpointer src);

/* gstamssrc-connection.c: opening, starting and stopping. */
void gst_ams_src_lock (GstAmsSrc *src);
/* Also posts the queued warnings. */
void gst_ams_src_unlock (GstAmsSrc *src);
gboolean gst_ams_src_connect (GstAmsSrc *src, GError **error);
void gst_ams_src_disconnect (GstAmsSrc *src);
gboolean gst_ams_src_start_stream (GstAmsSrc *src, GError **error);
void gst_ams_src_stop_stream (GstAmsSrc *src);
/* Hands the driver the settings that it plans with. Needs the control lock. */
void gst_ams_src_take_settings (GstAmsSrc *src);

/* gstamssrc-control.c: writes while streaming. All need the control lock. */
void gst_ams_src_begin_control (GstAmsSrc *src);
gboolean gst_ams_src_apply_changes (GstAmsSrc *src, GError **error);
gboolean gst_ams_src_write_exposure (GstAmsSrc *src, gboolean always,
    GError **error);
/* Where the ledger stands: in frames if the capture counts them, else in µs. */
guint64 gst_ams_src_begin_write (GstAmsSrc *src);
void gst_ams_src_end_write (GstAmsSrc *src, guint64 begun,
    const gchar *setting);
/* The same around a trigger, with the frame that it should take. */
guint64 gst_ams_src_begin_trigger (GstAmsSrc *src);
void gst_ams_src_end_trigger (GstAmsSrc *src, guint64 frame);
void gst_ams_src_get_frame_values (GstAmsSrc *src, guint64 frame,
    GstRawSensorValues *values);

/* gstamssrc-actions.c: the action signals. */
void gst_ams_src_class_add_register_access (GstAmsSrcClass *klass);
/* Fires the triggers that came while the stream was not ready for them. */
void gst_ams_src_fire_early_triggers (GstAmsSrc *src);

/* gstamssrc-exposure.c: the exposure properties and auto exposure. */
void gst_ams_src_class_add_auto_exposure (GstAmsSrcClass *klass);
/* The member that a property stands for, or NULL. */
gdouble *gst_ams_exposure_member (GstAmsExposure *exposure, const gchar *name);
/* These two need the control lock. */
void gst_ams_src_claim_exposure (GstAmsSrc *src);
GstAmsExposure gst_ams_src_round_exposure (GstAmsSrc *src);
void gst_ams_src_auto_expose (GstAmsSrc *src, GstBuffer *buffer,
    const GstRawInfo *info);

/* gstamssrc-preset.c */
void gst_ams_src_preset_init (GstPresetInterface *iface);

/* gstamssrc-caps.c: negotiation and latency. */
void gst_ams_src_class_init_caps (GstAmsSrcClass *klass);
/* Has the streaming thread negotiate before it waits any longer. */
void gst_ams_src_renegotiate (GstAmsSrc *src);
/* Whether that is still to happen. Needs the control lock. */
gboolean gst_ams_src_is_stale (GstAmsSrc *src);

/* gstamssrc-stream.c: states and the streaming loop. */
void gst_ams_src_class_init_stream (GstAmsSrcClass *klass);
/* Ends the wait for a frame, so that the thread sees what has changed. */
void gst_ams_src_wake (GstAmsSrc *src);

/* gstamssrc-time.c: timestamps. */
void gst_ams_src_resume (GstAmsSrc *src);
/* Whether a buffer is to be dropped, as it has no running time. */
gboolean gst_ams_src_is_from_pause (GstAmsSrc *src, GstBuffer *captured);
void gst_ams_src_stamp (GstAmsSrc *src, GstBuffer *captured);
/* Sets the controlled properties for the time of the next frame. */
void gst_ams_src_sync_values (GstAmsSrc *src);

/* gstamssrc-frames.c: from the capture's buffers to downstream's. NULL without
 * an error is the end of the stream. */
GstBuffer *gst_ams_src_next_buffer (GstAmsSrc *src, GError **error);

/* An int, uint, boolean or enum of the base class's. Takes the object lock. */
gint gst_ams_src_get_own (GstAmsSrc *src, const GstAmsIntSetting *key);

G_END_DECLS
