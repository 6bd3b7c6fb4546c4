/* Reads a request's "vda5050". */
#ifndef RVGD_INPUT_ORDER_H
#define RVGD_INPUT_ORDER_H

#include "server/input/field.h"
#include "server/vda5050/order.h"

/* Fills in a zeroed *order, and warns of what a robot is likely to reject. */
bool read_order(const field *at, vda5050_options *order);

#endif
