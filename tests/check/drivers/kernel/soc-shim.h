/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Included ahead of each receiver's driver, so that it builds and runs
 * unchanged on a PC: it replaces register writes, the device tree and the
 * PHY. Interrupts, clocks, DMA and all of V4L2 go through the kernel. */

#pragma once

#include "soc.h"

#include <linux/io.h>
#include <linux/mfd/syscon.h>
#include <linux/of.h>
#include <linux/phy/phy.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/regmap.h>

/* Weak, so that the files of one driver share it. */
__weak const struct soc *shim_soc;

static inline void __iomem *
shim_map (struct platform_device *device, unsigned int region)
{
  shim_soc = dev_get_platdata (&device->dev);
  return (void __iomem *) shim_soc->registers + region * SOC_REGION_SIZE;
}

static inline void
shim_write (u32 value, void __iomem *address)
{
  shim_soc->write (address - (void __iomem *) shim_soc->registers, value);
}

static inline const void *
shim_match (struct device *device)
{
  const struct of_device_id *id = device->driver->of_match_table;

  while (id->compatible[0] &&
      device_property_match_string (device, "compatible", id->compatible) < 0)
    id++;
  return id->data;
}

static inline int
shim_read_property (const void *node, const char *name, u32 *value)
{
  if (strcmp (name, "brcm,num-data-lanes") != 0)
    return -EINVAL;
  *value = 2;
  return 0;
}

static inline int
shim_succeed (const void *object, ...)
{
  return 0;
}

#undef writel
#undef of_match_ptr
#define writel shim_write
#define devm_platform_ioremap_resource shim_map
#define devm_platform_ioremap_resource_byname(device, name) \
  shim_map (device, strcmp (name, "cmi") == 0)
#define of_match_ptr(table) (table)
#define of_device_get_match_data shim_match
#define of_property_read_u32 shim_read_property
#define syscon_regmap_lookup_by_phandle(...) NULL
#define regmap_write shim_succeed
#define devm_phy_get(...) NULL
#define phy_mipi_dphy_get_default_config(...) shim_succeed (NULL, __VA_ARGS__)
