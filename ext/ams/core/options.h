/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The options of the emulator: "name=value" or "name", separated by commas.
 * Whoever has a use for an option asks for it; the rest are errors. */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct _GstAmsOptions GstAmsOptions;

GstAmsOptions *gst_ams_options_new (const gchar *text);
void gst_ams_options_free (GstAmsOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstAmsOptions, gst_ams_options_free)

/* Each gives `fallback` for an option that is absent or wrong. */
const gchar *gst_ams_options_get_string (GstAmsOptions *options,
    const gchar *name, const gchar *fallback);
gint64 gst_ams_options_get_int (GstAmsOptions *options, const gchar *name,
    gint64 min, gint64 max, gint64 fallback);
gdouble gst_ams_options_get_double (GstAmsOptions *options, const gchar *name,
    gdouble min, gdouble max, gdouble fallback);
gboolean gst_ams_options_get_boolean (GstAmsOptions *options, const gchar *name,
    gboolean fallback);

/* The index of the value among `choices`, such as "mono|rgb"; the first is the
 * default. */
guint gst_ams_options_get_choice (GstAmsOptions *options, const gchar *name,
    const gchar *choices);

/* Fails for the first wrong value, or an option that nobody asked for. */
gboolean gst_ams_options_finish (GstAmsOptions *options, GError **error);

G_END_DECLS
