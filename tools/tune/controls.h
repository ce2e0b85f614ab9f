/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The elements' own properties, as the page sees and sets them. */

#pragma once

#include "chain.h"

#include <json-glib/json-glib.h>

/* A group for each element and child, with a control for each property. */
JsonArray *tune_controls_describe (TuneChain *chain);

/* `text` is written as for gst-launch. */
gboolean tune_controls_set (TuneChain *chain, const gchar *group,
    const gchar *name, const gchar *text, GError **error);

/* The property as gst-launch reads it, without quotes. Unset text is empty. */
gchar *tune_property_to_string (GObject *object, GParamSpec *pspec);

/* Whether tune_controls_set() has set it, be it to its default. */
gboolean tune_property_was_set (GObject *object, GParamSpec *pspec);
