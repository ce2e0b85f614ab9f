/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The strobe of a sensor that its kernel driver runs. No standard control has
 * it, so it can be switched only where the driver has register controls. */

#pragma once

#include "kernel-drivers.h"

G_BEGIN_DECLS

typedef struct {
  GstAmsHost *host;
  const GstAmsKernelChip *chip;
  const GstAmsKernelDriver *driver;
  GstAmsBus *bus; /* from gst_ams_pi_bus_open_shared(), or NULL; borrowed */

  gboolean is_known;
  gboolean is_on;

  /*< private >*/
  gboolean is_started;
  gboolean has_warned;
} GstAmsKernelStrobe;

/* Follows the `strobe` setting, before the start or after it. */
gboolean gst_ams_kernel_strobe_update (GstAmsKernelStrobe *strobe,
    GError **error);

/* These come once the node has started, and before it stops. */
gboolean gst_ams_kernel_strobe_start (GstAmsKernelStrobe *strobe,
    GError **error);
void gst_ams_kernel_strobe_stop (GstAmsKernelStrobe *strobe);

G_END_DECLS
