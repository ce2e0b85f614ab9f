/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shared by the files of the depayloader base classes. */

#pragma once

#include "gstrawdepay.h"

#include <gst/rawsensor/gstrawcolorfilter.h>
#include <gst/rawsensor/gstrawdamage.h>

G_BEGIN_DECLS

typedef struct {
  GstPad *sinkpad;
  GstPad *srcpad;

  /* Under the object lock. Only the streaming thread replaces the
   * depacketizer, so it needs no lock to use it. */
  GstRawDepacketizer *depacketizer;
  GstRawDamage damage;
  GstRawColorFilter color_filter;
  gint fps_n;
  gint fps_d;
  GstClockTime latency;

  GstStructure *wire_caps; /* NULL after filesrc */
  gboolean configured;
  gboolean has_failed;
  gboolean counts_time; /* the input is a plain run of bytes */
  GstClockTime start_time; /* for the next frame, or none to carry on */
  guint64 bytes_in;
  gboolean discont;
  guint64 damage_history; /* a bit for each frame, the last one lowest */
  gboolean has_warned; /* of that damage */
  GstRawInfo info; /* of the caps that were pushed */
  GQueue held_events; /* until there are caps to go before them */
} GstRawDepayPrivate;

GstRawDepayPrivate *gst_raw_depay_get_private (gpointer depay);

void gst_raw_depay_install_color_filter (GObjectClass *klass, GType choices);

/* Before and after streaming. Only starting resets the statistics. */
void gst_raw_depay_start_stream (GstRawDepay *self);
void gst_raw_depay_stop_stream (GstRawDepay *self);

GstFlowReturn gst_raw_depay_chain (GstPad *pad, GstObject *parent,
    GstBuffer *buffer);
gboolean gst_raw_depay_sink_event (GstPad *pad, GstObject *parent,
    GstEvent *event);

G_END_DECLS
