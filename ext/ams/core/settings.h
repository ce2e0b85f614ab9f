/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The values of a source's properties, as drivers and transports see them.
 *
 * Reading a setting claims it. The source warns of every setting that is off
 * its default and that nothing has claimed once the stream runs, so read only
 * what you apply. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef struct _GstAmsSettings GstAmsSettings;

/* The defaults of the properties of `klass`. */
GstAmsSettings *gst_ams_settings_new (GObjectClass *klass);
void gst_ams_settings_free (GstAmsSettings *settings);

/* Whether the element has this property. Does not claim. */
gboolean gst_ams_settings_has (GstAmsSettings *settings, const gchar *name);

/* Does not claim. */
gboolean gst_ams_settings_is_default (GstAmsSettings *settings,
    const gchar *name);
/* Whether the user gave a value, even the default one. Does not claim. */
gboolean gst_ams_settings_is_set (GstAmsSettings *settings, const gchar *name);
const GValue *gst_ams_settings_peek (GstAmsSettings *settings,
    const gchar *name);

const GValue *gst_ams_settings_get (GstAmsSettings *settings,
    const gchar *name);

/* For int, uint, boolean, enum and flags properties alike. */
gint gst_ams_settings_get_int (GstAmsSettings *settings, const gchar *name);
gdouble gst_ams_settings_get_double (GstAmsSettings *settings,
    const gchar *name);

/* NULL if unset or empty. Valid until the setting changes. */
const gchar *gst_ams_settings_get_string (GstAmsSettings *settings,
    const gchar *name);

/* The nick of an enum property's value. */
const gchar *gst_ams_settings_get_nick (GstAmsSettings *settings,
    const gchar *name);

/* Returns whether the value changed. */
gboolean gst_ams_settings_set (GstAmsSettings *settings, const gchar *name,
    const GValue *value);

/* Copies the properties that have all of `flags` and none of `except`, and
 * returns the GParamSpecs of those that changed. */
GSList *gst_ams_settings_update (GstAmsSettings *settings, GstAmsSettings *from,
    GParamFlags flags, GParamFlags except);

/* The names of the unclaimed settings that were not returned before. */
GSList *gst_ams_settings_take_unclaimed (GstAmsSettings *settings);

/* Counts the settings that have their default as not set. */
void gst_ams_settings_unset_defaults (GstAmsSettings *settings);

void gst_ams_settings_forget_claims (GstAmsSettings *settings);

G_END_DECLS
