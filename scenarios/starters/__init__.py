"""The files that `repairnet new` writes."""
