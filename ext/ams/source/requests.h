/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the user has asked for: the values of a source's properties.
 *
 * A value that may be wrong is pending when it is set. It reads back, but the
 * rest of the source sees it only once it is accepted.
 *
 * Any thread may call these. They never wait for the sensor. */

#pragma once

#include "properties.h"

G_BEGIN_DECLS

typedef struct _GstAmsRequests GstAmsRequests;

GstAmsRequests *gst_ams_requests_new (GObjectClass *klass);
void gst_ams_requests_free (GstAmsRequests *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsRequests, gst_ams_requests_free)

/* Whether a new value of this property is pending at first. */
gboolean gst_ams_requests_needs_review (const GParamSpec *pspec);

/* Returns whether anything changed. An exposure or gain ends auto exposure. */
gboolean gst_ams_requests_set (GstAmsRequests *self, GParamSpec *pspec,
    const GValue *value);
void gst_ams_requests_get (GstAmsRequests *self, GParamSpec *pspec,
    GValue *value);

/* Counts the properties that have their default as not set. */
void gst_ams_requests_unset_defaults (GstAmsRequests *self);

/* A quick test that may err towards TRUE. */
gboolean gst_ams_requests_may_have_pending (GstAmsRequests *self);

/* The GParamSpecs of the pending values, and those values among all others. */
GSList *gst_ams_requests_list_pending (GstAmsRequests *self,
    GstAmsSettings **values);

/* Accepts the value that a property has in `from`. With `replace` it also reads
 * back, instead of any that is pending. */
void gst_ams_requests_accept (GstAmsRequests *self, GstAmsSettings *from,
    const gchar *name, gboolean replace);

/* The rest is about accepted values. */

/* As gst_ams_settings_update(), into `settings`. */
GSList *gst_ams_requests_copy_to (GstAmsRequests *self,
    GstAmsSettings *settings, GParamFlags flags, GParamFlags except);
GstAmsSettings *gst_ams_requests_copy (GstAmsRequests *self);

/* Whether any has changed since the last call. */
gboolean gst_ams_requests_take_changed (GstAmsRequests *self);

gint gst_ams_requests_get_int (GstAmsRequests *self,
    const GstAmsIntSetting *key);
gdouble gst_ams_requests_get_double (GstAmsRequests *self,
    const GstAmsDoubleSetting *key);
const gchar *gst_ams_requests_get_nick (GstAmsRequests *self,
    const GstAmsIntSetting *key);
gboolean gst_ams_requests_is_set (GstAmsRequests *self, const gchar *name);

/* As the user or auto exposure wants it. */
GstAmsExposure gst_ams_requests_get_exposure (GstAmsRequests *self);

/* Has no effect if the user has set an exposure meanwhile. */
void gst_ams_requests_set_auto_exposure (GstAmsRequests *self,
    const GstAmsExposure *exposure);

/* What the exposure properties read as; with NULL, what was asked for. */
void gst_ams_requests_set_applied_exposure (GstAmsRequests *self,
    const GstAmsExposure *exposure);
GstAmsExposure gst_ams_requests_get_applied_exposure (GstAmsRequests *self);

G_END_DECLS
