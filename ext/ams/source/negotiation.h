/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns what a connection can do into caps, and caps into a mode. */

#pragma once

#include "connect/connection.h"

G_BEGIN_DECLS

typedef struct {
  GstAmsMode mode;
  gboolean native; /* the capture's bytes go downstream as they are */
  GstRawInfo output; /* unless they are wire bytes */
  guint preferred_depth; /* had downstream left the choice */
} GstAmsFormat;

/* The highest frame rate depends on the size, so the sizes that `filter` names
 * are offered with their own rates. */
GstCaps *gst_ams_offer_caps (GstAmsConnection *connection, GstCaps *filter);

/* Returns fixed caps among `wanted`. NULL without an error means that it has
 * none of the formats; format->output is then the decoded one. */
GstCaps *gst_ams_choose_format (GstAmsConnection *connection, GstCaps *wanted,
    GstAmsFormat *format, GError **error);

G_END_DECLS
