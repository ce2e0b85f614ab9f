/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Keeps the format that was agreed with downstream, and knows when the settings
 * or the caps have outdated it. */

#pragma once

#include "lifecycle.h"
#include "negotiation.h"
#include "requests.h"

G_BEGIN_DECLS

typedef struct {
  GstAmsFormat format; /* the host's lock */

  /*< private >*/
  GstPad *pad;
  GstAmsLifecycle *device;
  GstAmsRequests *requests;
  void (*stop_stream) (gpointer data);
  gpointer data;
  gint n_asked; /* atomic: how often negotiation was asked for */
  gint n_answered;
  gboolean settings_changed; /* since the format was chosen */
} GstAmsNegotiator;

/* `stop_stream` is called with the host's lock before the format changes. */
void gst_ams_negotiator_init (GstAmsNegotiator *self, GstPad *pad,
    GstAmsLifecycle *device, GstAmsRequests *requests,
    void (*stop_stream) (gpointer data), gpointer data);

/* Any thread. */
void gst_ams_negotiator_ask_again (GstAmsNegotiator *self);

/* Needs the host's lock. */
gboolean gst_ams_negotiator_is_outdated (GstAmsNegotiator *self);

/* Hands the driver the settings that it plans with, and returns whether they
 * are still those of the format. Needs the host's lock. */
gboolean gst_ams_negotiator_take_settings (GstAmsNegotiator *self);

/* The rest takes the host's lock, which must not be held. */

/* NULL if the device is closed, or the settings allow no caps. */
GstCaps *gst_ams_negotiator_offer (GstAmsNegotiator *self, GstCaps *filter);

/* Chooses among what downstream accepts. Unless a running stream can go on as
 * it is, stops it and sets `changed`. */
GstCaps *gst_ams_negotiator_choose (GstAmsNegotiator *self, gboolean *changed,
    GError **error);

G_END_DECLS
