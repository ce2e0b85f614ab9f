/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Base class of the sources. It keeps the properties, negotiates, converts to
 * the form that downstream wants, timestamps, runs auto exposure and handles
 * faults. A subclass adds properties and names its descriptor. */

#pragma once

#include "connect/descriptor.h"

#include <gst/base/gstpushsrc.h>
#include <gst/rawsensor/gstrawenum.h>

G_BEGIN_DECLS

#define GST_TYPE_AMS_SRC (gst_ams_src_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstAmsSrc, gst_ams_src, GST, AMS_SRC, GstPushSrc)

/* Flags for a subclass's properties, by when a change takes effect. Where the
 * upload or the caps may decide a value, give it a default such as "auto". */
#define GST_AMS_PARAM_FLAG_LIVE (GST_PARAM_USER_SHIFT << 0)

/* When the device is next opened. */
#define GST_AMS_PARAM_OPEN \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)
/* At once, by negotiating and starting the stream again. */
#define GST_AMS_PARAM_RESTART \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
/* Between frames, through the driver's update(). */
#define GST_AMS_PARAM_LIVE (GST_AMS_PARAM_RESTART | GST_AMS_PARAM_FLAG_LIVE)
/* Read-only, from the driver's get_status(). */
#define GST_AMS_PARAM_STATUS (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)

struct _GstAmsSrcClass {
  GstPushSrcClass parent_class;

  const GstAmsDescriptor *descriptor;
};

/* Installs a property whose value the base class keeps for the driver. */
void gst_ams_src_class_add_property (GstAmsSrcClass *klass, GParamSpec *pspec);

/* The same for an enum, whose first value is the default. */
void gst_ams_src_class_add_enum (GstAmsSrcClass *klass, const gchar *name,
    const gchar *nick, const gchar *blurb, const gchar *type_name,
    const GEnumValue *values, GParamFlags flags);

/* Installs exposure-time, analogue-gain and, unless its range is empty,
 * digital-gain. */
void gst_ams_src_class_add_exposure (GstAmsSrcClass *klass,
    const GstAmsExposure *min, const GstAmsExposure *max);

/* Installs the software-trigger signal. */
void gst_ams_src_class_add_trigger (GstAmsSrcClass *klass);

void gst_ams_src_class_add_pad (GstAmsSrcClass *klass, const gchar *caps);

G_END_DECLS
