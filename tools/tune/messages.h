/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The latest warnings and errors, for the page and the terminal. */

#pragma once

#include <gst/gst.h>
#include <json-glib/json-glib.h>

/* A list of { id, element, level, text }. `level` is "note", "warning" or
 * "error". */
void tune_messages_add (JsonArray *messages, const gchar *element,
    const gchar *level, const gchar *format, ...) G_GNUC_PRINTF (4, 5);

/* Adds a message from a bus, if it is a warning or an error. */
void tune_messages_add_from_bus (JsonArray *messages, const gchar *element,
    GstMessage *message);
