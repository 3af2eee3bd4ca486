/* Answers the checker's questions from the flat table that `classgate check --write-classes` writes. A real device
 * answers from its class loader.
 *
 * Numbers are big-endian, and a text is a 16-bit length and that many bytes. The table is a 32-bit count, that many
 * 32-bit offsets of rows in the order of their names' bytes, and the rows. A row is:
 *
 *   text    the name
 *   16      the access flags
 *   8 8 8   the loader, whether it is sealed, whether it is exported
 *   text    the superclass, or nothing
 *   16      a count, and that many texts: the direct superinterfaces
 *   16      a count, and that many texts: the permitted subclasses
 *   32      a count, and that many members: 16 bits of flags, a name, a descriptor
 */

#ifndef CLASS_TABLE_H
#define CLASS_TABLE_H

#include "classgate.h"

/* Takes a big-endian number of `size` bytes from the front of `bytes`; 0 if they are fewer. */
uint32_t take_number(classgate_bytes *bytes, size_t size);

/* Sets the context and the callbacks of `device`. The table must stay in place. */
void answer_from_table(classgate_device *device, classgate_bytes *table);

#endif
