/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The user's pipeline: one chain of elements, from a source to a sink. */

#pragma once

#include "convert.h"

typedef struct {
  GstElement *pipeline;
  GPtrArray *elements; /* borrowed, from the source to the sink */
  gboolean has_own_sink; /* the last element is ours, not the user's */
  gboolean has_failed; /* an error has stopped it */
  GstPad *raw_pad; /* takes the frames before any correction */
  GstPad *picture_pad; /* the sink's */
} TuneChain;

/* From gst-launch arguments, or with none for the first sensor found. Adds
 * rawisp and a sink where they are missing. */
TuneChain *tune_chain_new (const gchar *const *arguments, GError **error);
void tune_chain_free (TuneChain *chain);

/* Whether it is an element of these plugins. */
gboolean tune_element_is_ours (GstElement *element);

/* The element, and then its GstChildProxy children. */
GPtrArray *tune_element_list_objects (GstElement *element);

/* The first element or child that has the property, or NULL. Borrowed. */
GObject *tune_chain_find_owner (TuneChain *chain, const gchar *property);
