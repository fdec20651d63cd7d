"""The parts that the stages are made of, and the choices that a method has among them."""
