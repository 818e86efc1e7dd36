Route #1: Bakery Lane; Mill Road; Café Zoë
Route #2: Old Harbour; Station Square; School, north gate
Route #3: Town Hall; Orchard Close; Weir Cottages
