/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board with one sensor and one receiver, in place of a device tree:
 *
 *   insmod camera-board.ko receiver=unicam driver=ams-mira220
 *
 * chip.c and picture.c have further parameters. */

#include "receiver.h"
#include "sensor-driver.h"

#include <linux/clk-provider.h>
#include <linux/clkdev.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#define N_INTERRUPTS 3 /* two of the receiver, one of its bridge */
#define CLOCK_HZ 500000000

static char *receiver_name = "unicam";
static char *driver_name = "ams-mira220";
uint receiver_input;
module_param_named (receiver, receiver_name, charp, 0444);
module_param_named (driver, driver_name, charp, 0444);
module_param_named (input, receiver_input, uint, 0444);

const struct receiver *receiver;
u32 receiver_registers[SOC_N_REGIONS * SOC_REGION_SIZE / 4];
static u32 bridge_registers[SOC_REGION_SIZE / 4];

struct port {
  struct software_node port, endpoint;
  struct software_node_ref_args remote;
  struct property_entry properties[4];
};

struct block {
  struct software_node node;
  struct property_entry properties[2];
  struct port in, out;
  struct platform_device *device;
  struct clk_lookup *clock;
};

static struct block sensor_block, bridge_block, receiver_block;
static const struct software_node *nodes[12];
static uint n_nodes;
static struct clk_hw *clock;
static int first_interrupt;

void
receiver_interrupt (uint line)
{
  generic_handle_irq_safe (first_interrupt + line);
}

static void
write_bridge (u32 offset, u32 value)
{
  bridge_registers[offset / 4] = value;
}

static void
describe_block (struct block *block, const char *name, const char *compatible)
{
  block->properties[0] = PROPERTY_ENTRY_STRING ("compatible", compatible);
  block->node = SOFTWARE_NODE (name, block->properties, NULL);
  nodes[n_nodes++] = &block->node;
}

static void
describe_port (struct block *block, struct port *port, uint number,
    struct port *remote)
{
  static const u32 lanes[] = { 1, 2 };

  port->remote = SOFTWARE_NODE_REFERENCE (&remote->endpoint);
  port->properties[0] =
      PROPERTY_ENTRY_REF_ARRAY_LEN ("remote-endpoint", &port->remote, 1);
  port->properties[1] = PROPERTY_ENTRY_U32_ARRAY ("data-lanes", lanes);
  port->port = SOFTWARE_NODE (number ? "port@1" : "port@0", NULL, &block->node);
  port->endpoint = SOFTWARE_NODE ("endpoint@0", port->properties, &port->port);
  nodes[n_nodes++] = &port->port;
  nodes[n_nodes++] = &port->endpoint;
}

static void
connect (struct block *from, uint output, struct block *to, uint input)
{
  describe_port (from, &from->out, output, &to->in);
  describe_port (to, &to->in, input, &from->out);
}

static void
describe_board (void)
{
  describe_block (&sensor_block, "sensor", "ams,mira");
  describe_block (&receiver_block, "receiver", receiver->compatible);
  if (receiver->bridge_name) {
    describe_block (&bridge_block, "bridge", receiver->bridge_compatible);
    connect (&sensor_block, 0, &bridge_block, 0);
    connect (&bridge_block, 1, &receiver_block, receiver_input);
  } else {
    connect (&sensor_block, 0, &receiver_block, 0);
  }
}

static int
add_device (struct block *block, const char *name, struct soc soc,
    uint interrupt, uint n_interrupts)
{
  struct resource lines[] = { DEFINE_RES_IRQ (first_interrupt + interrupt),
    DEFINE_RES_IRQ (first_interrupt + interrupt + 1) };

  block->clock = clkdev_hw_create (clock, NULL, "%s", name);
  block->device = platform_device_alloc (name, PLATFORM_DEVID_NONE);
  if (!block->clock || !block->device)
    return -ENOMEM;
  device_set_node (&block->device->dev, software_node_fwnode (&block->node));
  set_dma_ops (&block->device->dev, &receiver_dma_ops);
  return platform_device_add_resources (block->device, lines, n_interrupts)
      ?: platform_device_add_data (block->device, &soc, sizeof (soc))
      ?: platform_device_add (block->device);
}

static void
remove_device (struct block *block)
{
  if (block->device) {
    platform_device_unregister (block->device);
    clkdev_drop (block->clock);
  }
}

static const struct receiver *
find_receiver (void)
{
  static const struct receiver *const all[] = { &cfe_receiver, &isi_receiver,
    &rkisp1_receiver, &unicam_receiver };

  for (uint i = 0; i < ARRAY_SIZE (all); i++) {
    if (strcmp (all[i]->name, receiver_name) == 0)
      return all[i];
  }
  return NULL;
}

static int
add_board (const struct sensor_habits *habits)
{
  int failure;

  /* Without an owner, so that the receiver does not keep this module loaded. */
  first_interrupt =
      __irq_alloc_descs (-1, 0, N_INTERRUPTS, NUMA_NO_NODE, NULL, NULL);
  if (first_interrupt < 0)
    return first_interrupt;
  for (uint i = 0; i < N_INTERRUPTS; i++)
    irq_set_chip_and_handler (first_interrupt + i, &dummy_irq_chip,
        handle_simple_irq);
  clock = clk_hw_register_fixed_rate (NULL, "camera", NULL, 0, CLOCK_HZ);

  describe_board ();
  failure = PTR_ERR_OR_ZERO (clock)
      ?: software_node_register_node_group (nodes)
      ?: sensor_driver_add (habits, software_node_fwnode (&sensor_block.node));
  if (!failure && receiver->bridge_name)
    failure = add_device (&bridge_block, receiver->bridge_name,
        (struct soc){ bridge_registers, write_bridge }, 2, 1);
  return failure
      ?: add_device (&receiver_block, receiver->name,
             (struct soc){ receiver_registers, receiver->write }, 0, 2);
}

/* A half-built board is not taken apart: the machine is only for this. */
static int __init
load (void)
{
  const struct sensor_habits *habits = sensor_habits_find (driver_name);
  int failure;

  receiver = find_receiver ();
  if (!receiver || !habits || receiver_input > 1)
    return -EINVAL;
  failure = add_board (habits);
  if (failure)
    panic ("cannot build the camera board: %d", failure);
  return 0;
}

static void __exit
unload (void)
{
  chip_set_power (false);
  remove_device (&receiver_block);
  remove_device (&bridge_block);
  sensor_driver_remove ();
  software_node_unregister_node_group (nodes);
  clk_hw_unregister_fixed_rate (clock);
  irq_free_descs (first_interrupt, N_INTERRUPTS);
}

module_init (load);
module_exit (unload);
MODULE_DESCRIPTION ("A camera board for the tests of gst-plugins-ams");
MODULE_LICENSE ("GPL");
