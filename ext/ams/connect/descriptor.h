/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* All that the rest of the plugin knows of one kind of sensor. */

#pragma once

#include "connection.h"
#include "emulator/mira-model.h"

G_BEGIN_DECLS

typedef struct _GstAmsDescriptor GstAmsDescriptor;
typedef struct _GstAmsKernelChip GstAmsKernelChip;

struct _GstAmsDescriptor {
  const gchar *name; /* "mira220", whose element is mira220src */
  const gchar *title; /* "Mira220" */
  GstAmsSize array;
  GType (*get_element_type) (void);

  /* Auto exposure then uses gain only if ae-max-gain is set. */
  gboolean gain_is_undocumented;

  /* Fills in what it opens. After a failure the caller frees what is there. */
  gboolean (*connect) (GstAmsConnection *connection, GstAmsHost *host,
      const GstAmsDescriptor *descriptor, const GstAmsDevice *device,
      GError **error);

  /* The rest is for gst_ams_connect_mira(). */
  guint i2c_addresses[5]; /* the usual one first; 0 ends the list */
  const GstAmsKernelChip *kernel_chip;
  GstAmsSensor *(
      *open_driver) (GstAmsHost *host, GstAmsBus *bus, GError **error);
  GstAmsMiraModelNewFunc new_model;
};

/* Every sensor, and then NULL. sensors/table.c defines it. */
extern const GstAmsDescriptor *const gst_ams_descriptors[];

/* The connect function of a sensor with I2C registers and CSI-2 output. */
gboolean gst_ams_connect_mira (GstAmsConnection *connection, GstAmsHost *host,
    const GstAmsDescriptor *mira, const GstAmsDevice *device, GError **error);

G_END_DECLS
