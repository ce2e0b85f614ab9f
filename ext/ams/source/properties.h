/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The properties that all sources have, and the kinds of property. */

#pragma once

#include "core/mode.h"
#include "core/setting-keys.h"

G_BEGIN_DECLS

#define GST_AMS_DEFAULT_EXPOSURE_US 5000

/* Flags for a property, by when a change takes effect. Where the upload or the
 * caps may decide a value, give it a default such as "auto". */
#define GST_AMS_PARAM_FLAG_LIVE (GST_PARAM_USER_SHIFT << 0)
#define GST_AMS_PARAM_FLAG_OWN (GST_PARAM_USER_SHIFT << 1)

/* When the device is next opened. */
#define GST_AMS_PARAM_OPEN \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)
/* At once, by negotiating and starting the stream again. */
#define GST_AMS_PARAM_RESTART \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
/* Between frames, through the driver's update(). */
#define GST_AMS_PARAM_LIVE (GST_AMS_PARAM_RESTART | GST_AMS_PARAM_FLAG_LIVE)
/* Between frames, by the base class itself. No value in its range is wrong. */
#define GST_AMS_PARAM_OWN (GST_AMS_PARAM_RESTART | GST_AMS_PARAM_FLAG_OWN)
/* Read-only, from the driver's get_status(). */
#define GST_AMS_PARAM_STATUS (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)

/* Either of these means that a change needs no restart. */
#define GST_AMS_PARAM_FLAGS_BETWEEN_FRAMES \
  (GST_AMS_PARAM_FLAG_LIVE | GST_AMS_PARAM_FLAG_OWN)

/* These two return floating GParamSpecs, to be installed. */
GPtrArray *gst_ams_properties_new_common (void);
GPtrArray *gst_ams_properties_new_exposure (const GstAmsExposure *min,
    const GstAmsExposure *max);

gchar **gst_ams_properties_list_for_preset (GObjectClass *klass);

G_END_DECLS
