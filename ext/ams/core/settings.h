/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The values of a source's properties, as drivers and transports see them.
 *
 * A setting is named by a key, from a setting-keys.h. The key's type says how
 * it can be read, so a wrong name or type does not compile.
 *
 * Reading a setting claims it. The source warns of every setting that is off
 * its default and that nothing has claimed once the stream runs, so read only
 * what you apply. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* For int, uint, boolean, enum and flags properties alike. */
typedef struct {
  const gchar *name;
} GstAmsIntSetting;

typedef struct {
  const gchar *name;
} GstAmsDoubleSetting;

typedef struct {
  const gchar *name;
} GstAmsStringSetting;

#define GST_AMS_INT_SETTING(key, name) \
  G_GNUC_UNUSED static const GstAmsIntSetting key = { name }
#define GST_AMS_DOUBLE_SETTING(key, name) \
  G_GNUC_UNUSED static const GstAmsDoubleSetting key = { name }
#define GST_AMS_STRING_SETTING(key, name) \
  G_GNUC_UNUSED static const GstAmsStringSetting key = { name }

typedef struct _GstAmsSettings GstAmsSettings;

/* The defaults of the properties of `klass`. */
GstAmsSettings *gst_ams_settings_new (GObjectClass *klass);
GstAmsSettings *gst_ams_settings_copy (GstAmsSettings *settings);
void gst_ams_settings_free (GstAmsSettings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsSettings, gst_ams_settings_free)

/* These claim the setting. */

gint gst_ams_settings_get_int (GstAmsSettings *settings,
    const GstAmsIntSetting *key);
gdouble gst_ams_settings_get_double (GstAmsSettings *settings,
    const GstAmsDoubleSetting *key);

/* NULL if unset or empty. Valid until the setting changes. */
const gchar *gst_ams_settings_get_string (GstAmsSettings *settings,
    const GstAmsStringSetting *key);

/* The nick of an enum property's value. */
const gchar *gst_ams_settings_get_nick (GstAmsSettings *settings,
    const GstAmsIntSetting *key);

#define gst_ams_settings_get(settings, key) \
  gst_ams_settings_get_by_name (settings, (key)->name)

/* These take a key of any type, and do not claim. */

/* Whether the element has this property. */
#define gst_ams_settings_has(settings, key) \
  gst_ams_settings_has_by_name (settings, (key)->name)
#define gst_ams_settings_is_default(settings, key) \
  gst_ams_settings_is_default_by_name (settings, (key)->name)
/* Whether the user gave a value, even the default one. */
#define gst_ams_settings_is_set(settings, key) \
  gst_ams_settings_is_set_by_name (settings, (key)->name)
#define gst_ams_settings_peek(settings, key) \
  gst_ams_settings_peek_by_name (settings, (key)->name)

/* The rest is for the element, which has the names from its GParamSpecs. */

gboolean gst_ams_settings_has_by_name (GstAmsSettings *settings,
    const gchar *name);
gboolean gst_ams_settings_is_default_by_name (GstAmsSettings *settings,
    const gchar *name);
gboolean gst_ams_settings_is_set_by_name (GstAmsSettings *settings,
    const gchar *name);
const GValue *gst_ams_settings_peek_by_name (GstAmsSettings *settings,
    const gchar *name);
const GValue *gst_ams_settings_get_by_name (GstAmsSettings *settings,
    const gchar *name);

/* Returns whether the value changed. */
gboolean gst_ams_settings_set_by_name (GstAmsSettings *settings,
    const gchar *name, const GValue *value);

/* Copies one setting, and returns whether it changed. */
gboolean gst_ams_settings_copy_by_name (GstAmsSettings *settings,
    GstAmsSettings *from, const gchar *name);

/* Copies the properties that have all of `flags` and none of `except`, and
 * returns the GParamSpecs of those that changed. */
GSList *gst_ams_settings_update (GstAmsSettings *settings, GstAmsSettings *from,
    GParamFlags flags, GParamFlags except);

/* An empty string equals none. */
gboolean gst_ams_settings_values_equal (GParamSpec *pspec, const GValue *a,
    const GValue *b);

/* Exchanges all values, claims included, to try some without a trace. */
void gst_ams_settings_swap (GstAmsSettings *a, GstAmsSettings *b);

/* Those that are set, as in a launch line. */
gchar *gst_ams_settings_describe (GstAmsSettings *settings);

/* The names of the unclaimed settings that were not returned before. */
GSList *gst_ams_settings_take_unclaimed (GstAmsSettings *settings);

/* Counts the settings that have their default as not set. */
void gst_ams_settings_unset_defaults (GstAmsSettings *settings);

void gst_ams_settings_forget_claims (GstAmsSettings *settings);

G_END_DECLS
