name: shop
version: 1.0.0
main: index.cjs
environments:
  - { name: API_KEY, description: A secret, secure: true }
events:
  - { type: order.placed, description: An order was placed }
scripts:
  postInstall: echo installed >> "$BLOCKLET_DATA_DIR/installs.txt"
