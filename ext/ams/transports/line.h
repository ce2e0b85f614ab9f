/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An output pin of the host, wired to a sensor's power switch or trigger. */

#pragma once

#include "core/host.h"

G_BEGIN_DECLS

typedef struct _GstAmsLine GstAmsLine;

struct _GstAmsLine {
  gboolean (*set) (GstAmsLine *line, gboolean active, GError **error);
  void (*free) (GstAmsLine *line);
};

/* Claims "CHIP:OFFSET[:active-low]", such as "gpiochip0:13", through the GPIO
 * character device. The line starts inactive. */
GstAmsLine *gst_ams_gpio_open (GstAmsHost *host, const gchar *name,
    GError **error);

G_END_DECLS
